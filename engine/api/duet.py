"""Duets: learning from two performers, and answering one of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from ..capture.calibration import hold_over_calibration
from ..errors import LoomError
from ..formats.records import from_record
from ..models.duet.holds import holding_share
from ..models.duet.matching import Answers
from ..models.duet.model import DualHmm, learn_dual_hmm
from ..models.duet.reactor import Reactor, react_live
from ..models.duet.whole import react_to_whole
from ..models.settings import DuetSettings, ReactSettings
from ..motion.clip import Clip
from ..reporting import Progress, no_progress
from .stored import Facts, Stored, Takes, as_clips


@dataclass(frozen=True, eq=False)
class Duet(Stored):
    """How one performer answers another."""

    kind: ClassVar[str] = "duet"
    purpose: ClassVar[str] = "a duet, from Learn Duet, which reacts"
    settings: DuetSettings
    learned: DualHmm

    @property
    def fps(self) -> float:
        return self.learned.leader.database.fps

    def react(
        self, leader: Clip, window: int | None = None, *, progress: Progress = no_progress, **settings: Any
    ) -> Clip:
        """The partner, in the leader's world and with a frame for each of the leader's.

        `settings` are ReactSettings' fields. With a `window`, it is what a reactor answers.
        """
        chosen = ReactSettings(window=window, **settings)
        if not len(leader):
            raise LoomError(f"{leader.name}: it has no frames. Give a take to react to.")
        react = react_to_whole if window is None else react_live
        partner = react(self._answers(chosen), hold_over_calibration(leader), chosen, progress)
        progress(1.0, "Done")
        return replace(partner, name=f"{leader.name} reaction")

    def reactor(self, window: int = 10, **settings: Any) -> Reactor:
        """A streaming reactor, which looks at most `window` of the leader's frames ahead."""
        chosen = ReactSettings(window=window, **settings)
        return Reactor(self._answers(chosen), chosen)

    def _answers(self, settings: ReactSettings) -> Answers:
        return self._backward if settings.swap else self._forward

    @cached_property
    def _forward(self) -> Answers:
        return Answers(self.learned)

    @cached_property
    def _backward(self) -> Answers:
        return Answers(self.learned.swapped())

    def describe(self) -> Facts:
        leader, partner = self.learned.leader, self.learned.partner
        facts: Facts = {"method": "dual HMM", "pairs": len(leader.database.takes)}
        facts |= {"seconds": len(leader.database) / self.fps, "fps": self.fps, "states": len(self.learned.hmm)}
        for name, role in (("leader", leader), ("partner", partner)):
            facts |= {f"{name} joints": len(role.body.skeleton), f"{name} arms": len(role.arms)}
            facts[f"{name} components"] = len(role.axes.axes)
        return facts | {"up axis": leader.body.ground.up_axis, "holding hands": holding_share(self.learned)}

    def summary(self) -> str:
        facts = self.describe()
        pairs = "1 pair" if facts["pairs"] == 1 else f"{facts['pairs']} pairs"
        return f"a duet of {facts['states']} states, from {facts['seconds']:.0f} s in {pairs} of takes"

    @classmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self:
        return cls(from_record(DuetSettings, settings), from_record(DualHmm, learned))


def learn_duet(
    leaders: Takes,
    partners: Takes,
    *,
    source_fps: float | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> Duet:
    """Learn from takes that were recorded together, paired in order. `settings` are DuetSettings' fields."""
    chosen = DuetSettings(**settings)
    progress(0.0, "Studying the takes")
    # Calibration poses are kept until both takes of a pair can lose the same frames.
    clips = [as_clips(takes, source_fps, keep_calibration=True) for takes in (leaders, partners)]
    learned = learn_dual_hmm(clips[0], clips[1], chosen, progress)
    progress(1.0, "Done")
    return Duet(chosen, learned)
