"""Reacting live.

Joins and foot planting need to see ahead, but only into the partner's own future, which the takes supply. So a short
plan is finished and its first frames are shown, and the next plan takes up from those. The leader is studied one
frame before each plan, a few frames at once, so that no step bears both costs.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...capture.markers import as_given
from ...motion.clip import Clip, concatenate
from ...motion.hierarchy import reparent
from ...postprocess.contact import Contact
from ...postprocess.inertialization import carry_on
from ...postprocess.steering import Trail
from ...reporting import Progress
from ...retarget.fitting import Fit
from ..settings import ReactSettings
from .answers import Answers
from .casting import Cast
from .decoding import Decoder
from .feature_extraction import FeatureExtractor
from .paper import PaperDecoder
from .performing import finish_body, perform, read_holds, route_of

_FRAMES_BETWEEN_REPORTS, _FRAMES_AT_ONCE = 60, 512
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

    def __init__(self, answers: Answers, settings: ReactSettings, onto: Fit | None = None) -> None:
        """`onto` leads from the takes' partner to the character who plays it."""
        self._answers, self._settings, self._onto = answers, settings, onto
        self._conversation: _Conversation | None = None

    @property
    def delay(self) -> int:
        """How many frames the partner comes out behind the leader."""
        return 0 if self._settings.cancel_delay else self._settings.window or 0

    def push(self, frames: Clip) -> Clip:
        """Add one frame or many. Returns as many of the partner's, except that the first `delay` pushed bring none."""
        if self._conversation is None and len(frames):
            self._conversation = _Conversation(self._answers, self._settings, frames[:1], self.delay, self._onto)
        if (conversation := self._conversation) is None:
            return self.flush()
        conversation.extractor.check(frames)
        answers = []
        for index in range(len(frames)):
            conversation.receive(frames[np.array([index])])  # a copy, so that the caller may reuse its arrays
            if conversation.unanswered > self.delay:
                answers.append(conversation.answer(1))
        return conversation.joined(answers)

    def flush(self) -> Clip:
        """The answers to the last `delay` frames, for when the leader has ended."""
        if (conversation := self._conversation) is None:
            still = _still(self._answers, self._answers.database.fps)
            return (self._onto.streaming.transfer(still) if self._onto else as_given(still))[:0]
        return conversation.joined(conversation.finish())


def react(answers: Answers, leader: Clip, settings: ReactSettings, progress: Progress, onto: Fit | None = None) -> Clip:
    """What a reactor answers to a take. With no window, it waits for the take's end."""
    whole = settings.window is None
    reactor, parts = Reactor(answers, replace(settings, window=len(leader)) if whole else settings, onto), []
    for first in range(0, len(leader), _FRAMES_BETWEEN_REPORTS):
        progress(0.8 * first / len(leader), "Reacting")
        parts.append(reactor.push(leader[first : first + _FRAMES_BETWEEN_REPORTS]))
    return concatenate([*parts, reactor.flush()])


class _Conversation:
    """A reactor once its first frame has told it the leader's rate and skeleton."""

    def __init__(self, answers: Answers, settings: ReactSettings, first: Clip, window: int, onto: Fit | None) -> None:
        self._answers, self._settings, self._fps, self._window = answers, settings, first.fps, window
        self.extractor = FeatureExtractor(answers.model.leader, first)
        roles = answers.model.leader, answers.model.partner
        self._cast = cast = Cast(roles, answers.characters, (self.extractor.fit, onto))
        self._shows = max(round(_SHOWN_SECONDS * first.fps), 2, window // 2)
        lead = max(window + 1 - self._shows, 0)
        self._contact = Contact(
            cast.partner.physique, cast.leader.physique, cast.up, first.fps, lead, settings.give_way
        )
        self._decoder = PaperDecoder(answers) if settings.method == "paper" else Decoder(answers, settings.seed)
        self._received = self._answered = 0
        self._unstudied: list[Clip] = []
        self._waiting: list[Clip] = []  # the leader's frames whose answers have no hands yet
        self._ready = self._nothing = cast.as_asked(cast.dress(_still(answers, self._fps)))[:0]
        self._plan: _Plan | None = None

    @property
    def unanswered(self) -> int:
        return self._received - self._answered

    def receive(self, frame: Clip) -> None:
        self._unstudied += [frame] if self._received else []  # the extractor began with the first
        self._waiting.append(frame)
        self._received += 1
        due = self._plan.until - 1 if self._plan else 0
        if self._received == due + self._window + 1 or len(self._unstudied) == _FRAMES_BETWEEN_REPORTS:
            self._study()

    def answer(self, most: int, ended: bool = False) -> Clip:
        """At least one of the next frames."""
        if not len(self._ready):
            if self._plan is None or self._answered == self._plan.until:
                self._plan = self._replan(most if ended else None)
            self._ready = self._in_contact(self._plan)
        frames, self._ready = self._ready[:most], self._ready[most:]
        self._answered += len(frames)
        return frames

    def finish(self) -> list[Clip]:
        answers = []
        self._study()
        while self.unanswered:
            answers.append(self.answer(self.unanswered, ended=True))
        return answers

    def joined(self, answers: list[Clip]) -> Clip:
        return concatenate(answers) if answers else self._nothing

    def _study(self) -> None:
        extractor, decoder = self.extractor, self._decoder
        if self._unstudied:
            extractor.push(concatenate(self._unstudied))
            self._unstudied.clear()
        if decoder.ticks < extractor.ticks:
            seen = extractor.moments(decoder.ticks, extractor.ticks)
            for moment in zip(seen.features, seen.places.tolist(), seen.headings.tolist(), strict=True):
                decoder.push(*moment)
        extractor.stream.keep(int(2 * extractor.stride) + 4)

    def _in_contact(self, plan: _Plan) -> Clip:
        """As many of the plan's next frames as the leader's are known for."""
        cast, contact, layout = self._cast, self._contact, self._answers.database.layout
        count = min(plan.until - self._answered, len(self._waiting), _FRAMES_AT_ONCE)
        leader, self._waiting = concatenate(self._waiting[: count + contact.lead]), self._waiting[count:]
        rows = slice(self._answered - plan.first, self._answered - plan.first + len(leader))
        poses, legs = plan.poses[rows], cast.partner.legs
        holds = read_holds(self._answers, cast, poses, plan.trail.headings[rows])
        if not holds.strengths.size:
            return cast.as_asked(cast.dress(plan.clip[rows][:count]))
        holds.strengths[:] *= self._settings.meet_hands
        planted = np.ones((len(poses), 2)) if legs is None else poses[:, layout.columns["planted"]][:, legs]
        leader = reparent(leader, cast.leader.physique.skeleton)
        return cast.as_asked(contact.settle(cast.dress(plan.clip[rows]), leader, holds, planted, count))

    def _replan(self, rest: int | None) -> _Plan:
        """`rest` is the count of the frames that are left, once the leader has ended."""
        answers, old, now, fps, stride = self._answers, self._plan, self._answered, self._fps, self.extractor.stride
        behind, ahead = (max(round(seconds * fps), 2) for seconds in (_BEHIND_SECONDS, _AHEAD_SECONDS))
        shows, first = rest or self._shows, max(now - behind, 0)
        ticks = np.arange(first, now + max(shows + ahead, self.unanswered)) / stride
        first_tick, shown, until = (min(int(f / stride), self._decoder.ticks - 1) for f in (first, now, now + shows))
        choice, ticks = self._decoder.choose(first_tick, shown, until + 1), ticks - first_tick
        poses, trail = perform(answers, choice, ticks[now - first :]), None
        if old:
            past = slice(first - old.first, now - old.first)
            poses = carry_on(old.poses[past.stop :][: len(poses)], poses, answers.database.layout, fps)
            poses, trail = np.concatenate([old.poses[past], poses]), old.trail[past]
        route = route_of(answers, choice, ticks, self._cast)
        return _Plan(
            first, now + shows, poses, *finish_body(answers, poses, route, fps, self._settings.plant_feet, trail)
        )


def _still(answers: Answers, fps: float) -> Clip:
    return replace(answers.database.sample[:1], fps=fps)
