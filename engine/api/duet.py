"""Duets: learning from two performers, and answering one of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from ..capture.calibration import hold_over_calibration
from ..capture.markers import as_given
from ..errors import LoomError
from ..formats.records import from_record
from ..models.database import MotionDatabase
from ..models.duet.answers import Answers
from ..models.duet.holds import holding_share
from ..models.duet.model import DualHmm, learn_dual_hmm
from ..models.duet.reactor import Reactor, react
from ..models.duet.scenes import invent_leader
from ..models.settings import USUAL_SECONDS, BothSettings, DuetSettings, ReactSettings
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..motion.skeleton import Skeleton
from ..reporting import Progress, no_progress, notice, part_of
from ..retarget.fitting import Fit
from ..retarget.planning import plan_fit
from .stored import Facts, Stored, Takes, as_clips

Onto = Clip | Skeleton | Fit | None


@dataclass(frozen=True, eq=False)
class Duet(Stored):
    """How one performer answers another. `learn_duet` makes one, and `load` reads one."""

    kind: ClassVar[str] = "duet"
    purpose: ClassVar[str] = "a duet, from Learn Duet, which reacts"
    settings: DuetSettings
    learned: DualHmm

    @property
    def fps(self) -> float:
        """The frames a second at which it works."""
        return self.learned.leader.database.fps

    def react(
        self,
        leader: Clip,
        window: int | None = None,
        *,
        onto: Onto = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """The partner, in the leader's world and with a frame for each of the leader's.

        `settings` are ReactSettings' fields. With a `window`, it is what a reactor answers. With `onto`, it is on that
        skeleton, which must be in the leader's unit, and its steps and hands suit its size.
        """
        chosen = _noticed(ReactSettings(window=window, **settings))
        if not len(leader):
            raise LoomError(f"{leader.name}: it has no frames. Give a take to react to.")
        fit = self.plan(onto, chosen.swap)
        partner = react(self._answers(chosen.swap), hold_over_calibration(leader), chosen, progress, fit)
        progress(1.0, "Done")
        return replace(partner, name=f"{leader.name} reaction" + (f" {chosen.seed}" if chosen.seed else ""))

    def reactor(self, window: int = 10, *, onto: Onto = None, **settings: Any) -> Reactor:
        """A streaming reactor, which looks at most `window` of the leader's frames ahead."""
        chosen = _noticed(ReactSettings(window=window, **settings))
        return Reactor(self._answers(chosen.swap), chosen, self.plan(onto, chosen.swap))

    def generate_both(
        self,
        seconds: float = USUAL_SECONDS,
        seed: int = 0,
        *,
        start: Placement | None = None,
        leader_onto: Onto = None,
        partner_onto: Onto = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> tuple[Clip, Clip]:
        """A new scene: a leader and a partner, in one world. `settings` are BothSettings' fields."""
        chosen = BothSettings(seconds=seconds, seed=seed, **settings)
        leader = self.lead(chosen, start, leader_onto, progress)
        partner = self.react(leader, onto=partner_onto, progress=part_of(progress, 0.2, 1.0), **chosen.for_the_partner)
        return leader, replace(partner, name=f"scene {seed} partner")

    def lead(self, settings: BothSettings, start: Placement | None, onto: Onto, progress: Progress) -> Clip:
        """The leader of a new scene alone."""
        how = settings.seconds, settings.fps or self.fps, settings.seed, start, settings.plant_feet
        leader, fit = (
            as_given(invent_leader(self._answers(settings.swap), *how, progress)),
            self.plan(onto, not settings.swap),
        )
        return replace(fit.apply(leader) if fit else leader, name=f"scene {settings.seed} leader")

    def answering(self, swap: bool = False) -> MotionDatabase:
        """The motion of the role that answers."""
        return (self.learned.leader if swap else self.learned.partner).database

    def plan(self, onto: Onto, swap: bool = False) -> Fit | None:
        """How the answering role goes onto a skeleton. Given as `onto`, this saves matching the bones every time."""
        return plan_fit(self.answering(swap).sample, onto) if isinstance(onto, Clip | Skeleton) else onto

    def _answers(self, swap: bool) -> Answers:
        return self._backward if swap else self._forward

    @cached_property
    def _forward(self) -> Answers:
        return Answers(self.learned)

    @cached_property
    def _backward(self) -> Answers:
        return Answers(self.learned.swapped())

    def describe(self) -> Facts:
        """What it found, by name."""
        leader, partner = self.learned.leader, self.learned.partner
        facts: Facts = {"method": "dual HMM", "pairs": len(leader.database.takes)}
        facts |= {"seconds": len(leader.database) / self.fps, "fps": self.fps, "states": len(self.learned.hmm)}
        for name, role in (("leader", leader), ("partner", partner)):
            facts |= {f"{name} joints": len(role.body.skeleton), f"{name} arms": len(role.arms)}
            facts[f"{name} components"] = len(role.axes.axes)
        return facts | {"up axis": leader.body.ground.up_axis, "holding hands": holding_share(leader, partner)}

    def summary(self) -> str:
        """What it found, in one line."""
        facts = self.describe()
        pairs = "1 pair" if facts["pairs"] == 1 else f"{facts['pairs']} pairs"
        return f"a duet of {facts['states']} states, from {facts['seconds']:.0f} s in {pairs} of takes"

    @classmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self:
        return cls(from_record(DuetSettings, settings), from_record(DualHmm, learned))


def _noticed(settings: ReactSettings) -> ReactSettings:
    if settings.adaptive:
        notice("The adaptive window has no effect, since no choice is settled before it is shown. Leave it out.")
    return settings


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
