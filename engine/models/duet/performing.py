"""From the frames that were chosen to the partner's motion."""

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...postprocess.contact import Holds
from ...postprocess.inertialization import join
from ...postprocess.pipeline import postprocess
from ...postprocess.steering import Route, Steering, Trail
from .answers import Answers
from .casting import Cast
from .decoding import Choice
from .holds import decide_holds, gripping

_VARYING_SECONDS, _FADING_SECONDS = 0.1, 0.5
_UNLIKE = 0.1, 0.25  # squared spreads
_FIRM = 0.55, 0.9  # probabilities of a hold, between which any gap is closed
_IDLE_TRUST = 0.03
_FARTHEST = 1.0  # in spreads: a state knows little of a leader who is farther than this from its frame


def perform(answers: Answers, choice: Choice, ticks: Floats) -> Floats:
    """The poses at these fractional ticks, with columns after them for `read_holds`. Past the choice's end its take
    plays on."""
    frames, database, futures = choice.frames, answers.database, answers.futures
    cuts = np.flatnonzero(np.diff(frames) != 1) + 1
    starts, lengths = frames[np.append(0, cuts)], np.diff(cuts, prepend=0, append=max(len(frames), int(ticks[-1])) + 2)
    runs = [
        run
        for start, count in zip(starts.tolist(), lengths.tolist(), strict=True)
        for run in futures.runs(start, count)
    ]
    poses, width, fps = join(futures.pieces(runs), database.blending), database.layout.width, database.fps
    rows = np.minimum(np.arange(len(poses)), len(frames) - 1)
    fading = np.exp((rows - np.arange(len(poses))) / (_FADING_SECONDS * fps))[:, None]
    poses[:, :width] += curves.smooth(_variations(answers, choice)[rows] * fading, _VARYING_SECONDS * fps)
    holds = choice.holds[rows]
    if holds.size:
        arms = len(answers.model.partner.arms)
        holds = decide_holds(holds.reshape(len(poses), arms, -1), fps).reshape(len(poses), -1)
        # The frame being played says how two hands come together, but only for a leader who is much like its own.
        firm = curves.smooth(curves.ease(choice.holds[rows], *_FIRM), _VARYING_SECONDS * fps / 2)
        closing = np.maximum(_unlike(answers, choice)[rows, None], firm)[..., None]
        gaps = poses[:, width:].reshape(len(poses), -1, 3)
        gaps += closing * (gripping(gaps, answers.model.partner.body.size) - gaps)
        poses[:, width:] = gaps.reshape(len(poses), -1)
    poses = np.hstack([poses, holds])
    return database.layout.retime(poses, ticks)


def _unlike(answers: Answers, choice: Choice) -> Floats:
    """From 0 to 1 for each tick: whether the leader differs much from that of the frame being played."""
    squares = ((choice.points - answers.points[choice.frames]) ** 2).sum(1)
    return curves.ease(curves.smooth(squares, _FADING_SECONDS * answers.database.fps), *_UNLIKE)


def _variations(answers: Answers, choice: Choice) -> Floats:
    """What each frame's state makes of how the leader differs from that frame's."""
    away, labels = choice.points - answers.points[choice.frames], answers.states.labels[choice.frames]
    away /= np.hypot(1, rotations.length(away) / _FARTHEST)[:, None]
    changes = np.zeros((len(away), answers.pose_slopes.shape[2]))
    for state in set(labels.tolist()):
        changes[labels == state] = away[labels == state] @ answers.pose_slopes[state]
    return changes


def route_of(answers: Answers, choice: Choice, ticks: Floats, cast: Cast) -> Route:
    """Where the partner belongs at these ticks, in the world in which it has the size that it had in the takes."""
    seen, spacing, ratio = np.arange(len(choice.places)), cast.spacing, cast.ratio
    headings, places = choice.headings + choice.turns, choice.places / ratio
    headings[1:] = headings[0] + np.cumsum(rotations.wrap(np.diff(headings)))
    belongs = places + spacing * choice.offsets * np.exp(1j * choice.headings)
    foreseen = np.arange(len(seen) + len(choice.coming) - 1)
    obstacles, belongs = (
        np.interp(ticks, foreseen, np.append(own, own[-1] + coming[1:] / ratio))
        for own, coming in zip((places, belongs), choice.coming.T, strict=True)
    )
    clearances = cast.margin + spacing * np.interp(ticks, seen, curves.smooth(answers.clearances[choice.frames], 3))
    known = [max(int((ticks <= each[-1] + 1e-6).sum()), 1) for each in (foreseen, seen)]
    # An idle partner may stand anywhere near. Where it matters, in a step or a hold, decides that too.
    idle = answers.idle[choice.frames] * curves.ease(choice.holds.max(1, initial=0), 0.3, 0.05)
    idle *= 1 - _unlike(answers, choice)
    trust = choice.trust * _IDLE_TRUST**idle
    headings, trust = (np.interp(ticks, seen, each) for each in (headings, trust))
    return Route(belongs, headings, known[0], choice.certainty, obstacles, clearances, trust, known[1])


def read_holds(answers: Answers, cast: Cast, poses: Floats, headings: Floats) -> Holds:
    """For the cast's arms, in the leader's world."""
    columns, role = poses[:, answers.database.layout.width :], answers.model.partner
    gaps, strengths = np.split(columns, [3 * columns.shape[1] // 4], 1)
    shape = len(poses), len(role.arms), len(answers.model.leader.arms)
    gaps = rotations.apply(role.body.ground.turn(headings)[:, None, None], gaps.reshape(*shape, 3))
    present = np.s_[:, : len(cast.partner.physique.arms), : len(cast.leader.physique.arms)]  # all of them, or none
    return Holds(curves.ease(strengths.reshape(shape), 0.02, 0.9)[present], cast.gaps(gaps)[present])


def finish_body(
    answers: Answers, poses: Floats, route: Route, fps: float, plant_feet: bool, shown: Trail | None = None
) -> tuple[Clip, Trail]:
    layout, steering = answers.database.layout, Steering(answers.model.partner.body, route, fps, shown)
    clip = postprocess(poses[:, : layout.width], layout, fps, Placement(), steering=steering, plant_feet=plant_feet)
    return clip, steering.trail
