"""Reacting live.

Joins and foot planting need to see ahead, but only into the partner's own future, which the takes supply. So a short
plan is finished and its first frames are shown, and the next plan takes up from those. The leader is studied one
frame before each plan, a few frames at once, so that no step bears both costs.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...motion.clip import Clip, concatenate
from ...postprocess.inertialization import carry_on
from ...postprocess.steering import Trail
from ...reporting import Progress
from ..settings import ReactSettings
from .feature_extraction import FeatureExtractor
from .following import LiveDecoder
from .matching import Answers
from .performing import finish_body, finish_hands, perform, route_of

_FRAMES_BETWEEN_REPORTS = 60
_SHOWN_SECONDS = 0.133  # of each plan
_BEHIND_SECONDS, _AHEAD_SECONDS = 0.25, 0.4  # finished around those


@dataclass(frozen=True, eq=False)
class _Plan:
    first: int  # the frame of its first row
    until: int  # the first frame that it does not show
    poses: Floats
    clip: Clip
    trail: Trail


class Reactor:
    """Push the leader's frames as they come, and get the partner's. Its memory and its work a frame are fixed."""

    def __init__(self, answers: Answers, settings: ReactSettings) -> None:
        self._answers, self._settings = answers, settings
        self._conversation: _Conversation | None = None

    @property
    def delay(self) -> int:
        """How many frames the partner comes out behind the leader."""
        return 0 if self._settings.cancel_delay else self._settings.window or 0

    def push(self, frames: Clip) -> Clip:
        """Add one frame or many. Returns as many of the partner's, except that the first `delay` pushed bring none."""
        if self._conversation is None and len(frames):
            self._conversation = _Conversation(self._answers, self._settings, frames[:1])
        if (conversation := self._conversation) is None:
            return self.flush()
        conversation.extractor.check(frames)
        answers = []
        for index in range(len(frames)):
            conversation.receive(frames[np.array([index])])  # a copy, so that the caller may reuse its arrays
            if conversation.unanswered > self.delay:
                answers.append(conversation.answer())
        return conversation.joined(answers)

    def flush(self) -> Clip:
        """The answers to the last `delay` frames, for when the leader has ended."""
        if (conversation := self._conversation) is None:
            return _no_frames(self._answers, self._answers.database.fps)
        return conversation.joined([conversation.answer() for _ in range(conversation.unanswered)])


def react_live(answers: Answers, leader: Clip, settings: ReactSettings, progress: Progress) -> Clip:
    """What a reactor answers to a whole take."""
    reactor, parts = Reactor(answers, settings), []
    for first in range(0, len(leader), _FRAMES_BETWEEN_REPORTS):
        progress(first / len(leader), "Reacting")
        parts.append(reactor.push(leader[first : first + _FRAMES_BETWEEN_REPORTS]))
    return concatenate([*parts, reactor.flush()])


class _Conversation:
    """A reactor once its first frame has told it the leader's rate and skeleton."""

    def __init__(self, answers: Answers, settings: ReactSettings, first: Clip) -> None:
        self._answers, self._settings, self._fps = answers, settings, first.fps
        self.extractor = FeatureExtractor(answers.model.leader, first)
        window = int((settings.window or 0) / self.extractor.stride + 1e-6)
        self._follower = LiveDecoder(answers, window, window if settings.cancel_delay else 0, settings.adaptive)
        self._received = self._answered = 0
        self._unstudied: list[Clip] = []
        self._waiting: deque[Clip] = deque()  # the leader's frames whose answers have no hands yet
        self._ready = _no_frames(answers, self._fps)
        self._plan: _Plan | None = None

    @property
    def unanswered(self) -> int:
        return self._received - self._answered

    def receive(self, frame: Clip) -> None:
        self._unstudied += [frame] if self._received else []  # the extractor began with the first
        self._waiting.append(frame)
        self._received += 1
        if self._plan is None or self._answered == self._plan.until - 1:
            self._study()

    def answer(self) -> Clip:
        if not len(self._ready):
            if self._plan is None or self._answered == self._plan.until:
                self._plan = self._replan()
            self._ready = self._with_hands(self._plan)
        frame, self._ready = self._ready[:1], self._ready[1:]
        self._answered += 1
        return frame

    def joined(self, answers: list[Clip]) -> Clip:
        return self.extractor.to_caller(concatenate(answers) if answers else _no_frames(self._answers, self._fps))

    def _study(self) -> None:
        extractor, follower = self.extractor, self._follower
        if self._unstudied:
            extractor.push(concatenate(self._unstudied))
            self._unstudied.clear()
        if follower.ticks < extractor.ticks:
            seen = extractor.moments(follower.ticks, extractor.ticks)
            for moment in zip(seen.features, seen.places.tolist(), seen.headings.tolist(), strict=True):
                follower.push(*moment)
        extractor.stream.keep(int(2 * extractor.stride) + 4)

    def _with_hands(self, plan: _Plan) -> Clip:
        """As many of the plan's next frames as the leader's hands are known for."""
        leader = [self._waiting.popleft() for _ in range(min(plan.until - self._answered, len(self._waiting)))]
        rows = slice(self._answered - plan.first, self._answered - plan.first + len(leader))
        if not self._settings.meet_hands:
            return plan.clip[rows]
        return finish_hands(
            self._answers, self.extractor, plan.clip[rows], plan.poses[rows], plan.trail[rows], concatenate(leader)
        )

    def _replan(self) -> _Plan:
        answers, old, now, fps = self._answers, self._plan, self._answered, self._fps
        behind, shows, ahead = (max(round(s * fps), 2) for s in (_BEHIND_SECONDS, _SHOWN_SECONDS, _AHEAD_SECONDS))
        first = max(now - behind, 0)
        ticks = np.arange(first, now + shows + ahead) / self.extractor.stride
        first_tick = min(int(ticks[0]), self._follower.ticks - 1)
        choice, ticks = self._follower.choose(first_tick), ticks - first_tick
        poses, shown = perform(answers, choice, ticks[now - first :]), None
        if old:
            past = slice(first - old.first, now - old.first)
            poses = carry_on(old.poses[past.stop :], poses, answers.database.layout, fps)
            poses, shown = np.concatenate([old.poses[past], poses]), old.trail[past]
        finished = finish_body(answers, poses, route_of(answers, choice, ticks), fps, self._settings.plant_feet, shown)
        return _Plan(first, now + shows, poses, *finished)


def _no_frames(answers: Answers, fps: float) -> Clip:
    layout = answers.database.layout
    turns, places, names = layout.still_rotations[None][:0], layout.still_translations[None][:0], layout.channel_names
    return Clip(fps, answers.model.partner.body.skeleton, turns, places, names, np.zeros((0, len(names))))
