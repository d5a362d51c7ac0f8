"""From the frames that the trellis chose to the partner's motion."""

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...postprocess.hands import meet_hands
from ...postprocess.inertialization import join
from ...postprocess.pipeline import postprocess
from ...postprocess.steering import Route, Steering, Trail
from .feature_extraction import FeatureExtractor
from .holds import read_holds
from .matching import Answers, Choice


def perform(answers: Answers, choice: Choice, ticks: Floats) -> Floats:
    """The poses, with their hold columns, at these fractional ticks. Past the choice's end its take plays on."""
    frames, database, futures = choice.frames, answers.database, answers.futures
    cuts = np.flatnonzero(np.diff(frames) != 1) + 1
    starts, lengths = frames[np.append(0, cuts)], np.diff(cuts, prepend=0, append=max(len(frames), int(ticks[-1])) + 2)
    runs = [
        run
        for start, count in zip(starts.tolist(), lengths.tolist(), strict=True)
        for run in futures.runs(start, count)
    ]
    return database.layout.retime(join(futures.pieces(runs), database.blending), ticks)


def route_of(answers: Answers, choice: Choice, ticks: Floats) -> Route:
    """Where the partner belongs at these ticks: where it stood to the leader in the chosen frames."""
    known = np.arange(len(choice.places))
    headings = choice.headings + answers.turns[choice.frames[known]]
    headings[1:] = headings[0] + np.cumsum(rotations.wrap(np.diff(headings)))
    # The leader is taken to go on as it goes, so that the partner makes way in time.
    pace = choice.places[-1] - choice.places[max(len(known) - 2, 0)]
    obstacles = np.interp(ticks, known, choice.places) + pace * np.maximum(ticks - known[-1], 0)
    clearances = np.interp(ticks, np.arange(len(choice.frames)), curves.smooth(answers.clearances[choice.frames], 3))
    frames_known = max(int((ticks <= known[-1] + 1e-6).sum()), 1)
    return Route(
        np.interp(ticks, known, choice.belongs),
        np.interp(ticks, known, headings),
        frames_known,
        choice.certainty,
        obstacles,
        clearances,
    )


def finish_body(
    answers: Answers, poses: Floats, route: Route, fps: float, plant_feet: bool, shown: Trail | None = None
) -> tuple[Clip, Trail]:
    layout, steering = answers.database.layout, Steering(answers.model.partner.body, route, fps, shown)
    clip = postprocess(poses[:, : layout.width], layout, fps, Placement(), steering=steering, plant_feet=plant_feet)
    return clip, steering.trail


def finish_hands(
    answers: Answers, extractor: FeatureExtractor, partner: Clip, poses: Floats, trail: Trail, leader: Clip
) -> Clip:
    """`poses`, `trail` and `leader` are those of the partner's own frames."""
    columns = poses[:, answers.database.layout.width :]
    if columns[:, ::4].max(initial=0) < 0.02:
        return partner
    role = answers.model.partner
    return meet_hands(
        partner, role.arms, *read_holds(columns, extractor.palms(leader), role.body.ground.turn(trail.headings))
    )
