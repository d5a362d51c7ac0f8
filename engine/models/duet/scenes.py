"""A new scene for two, from the duet alone. The leader's part is made here, and then answered as any leader is.

It plays stretches of the takes. It leaves one only for a moment at which both bodies, and how they stand to each
other, are alike, and whose state may follow.
"""

import numpy as np

from ...arrays import Floats
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...postprocess.inertialization import join
from ...postprocess.pipeline import postprocess
from ...reporting import Progress
from ..futures import Futures
from .answers import HEADING, Answers
from .relations import FACING, HOLDS, PLACE

_PLAYING_SECONDS = 2.0, 5.0  # before it looks for a way out
_LOOKING_SECONDS, _EXITS = 2.0, 20
_ELSEWHERE_SECONDS, _LEAST_LEFT_SECONDS = 2.0, 1.5
# Costs are squared distances, in the spreads of the features and in sizes.
_HOLDING, _UNUSUAL, _GLITCH = 0.3, 0.02, 4.0
_PLAYED, _CHANCE = 0.15, 0.04  # for each time that a stretch has been played, and the scale of the seed's say


def invent_leader(
    answers: Answers,
    seconds: float,
    fps: float,
    seed: int,
    start: Placement | None,
    plant_feet: bool,
    progress: Progress,
) -> Clip:
    database = answers.model.leader.database
    futures, count = Futures(database), max(round(seconds * fps), 1)
    ticks = np.arange(count + 1) * database.fps / fps
    runs = choose_runs(answers, int(ticks[-1]) + 2, np.random.default_rng(seed), progress)
    poses = database.layout.retime(join(futures.pieces(runs), database.blending), ticks)
    how = {"drift_limits": database.drift_limits, "plant_feet": plant_feet}
    return postprocess(poses, database.layout, fps, start or database.start, **how)[:count]


def choose_runs(answers: Answers, count: int, rng: np.random.Generator, progress: Progress) -> list[tuple[int, int]]:
    """The first and last frames of stretches that together last `count` frames."""
    database, lasts, labels = answers.database, answers.futures.lasts, answers.states.labels
    points, frames, played = _both(answers), np.arange(len(database)), np.zeros(len(database))
    left, unusual = lasts - frames, _UNUSUAL * answers.states.surprises
    coming = np.minimum(frames + database.frames_in(_PLAYING_SECONDS[0]), lasts)
    glitches = _GLITCH * np.maximum(database.glitches, answers.model.leader.database.glitches)
    landing = np.where(left >= min(database.frames_in(_LEAST_LEFT_SECONDS), left.max() // 2), glitches, np.inf)
    squares, runs, made, frame = (points**2).sum(1), [], 0, int(rng.choice(answers.openings))
    while True:
        progress(0.2 * made / count, "Making the leader's part")
        looking = database.frames_in(_LOOKING_SECONDS)
        last = min(frame + database.frames_in(rng.uniform(*_PLAYING_SECONDS)) + looking, int(lasts[frame]))
        faults = np.flatnonzero(glitches[frame + looking // 2 : last] > _GLITCH / 2)
        last = frame + looking // 2 + int(faults[0]) if len(faults) else last
        if made + last - frame >= count:
            return [*runs, (frame, frame + count - made)]
        exits = np.unique(np.linspace(max(last - looking, (frame + last + 1) // 2), last, _EXITS).round().astype(int))
        played[frame:last] += 1
        costs = squares[exits, None] - 2 * points[exits] @ points.T + squares + unusual[labels[exits]][:, labels]
        chances = _CHANCE * rng.gumbel(size=len(frames) // looking + 1)[frames // looking]
        costs += glitches[exits, None] + landing + _PLAYED * (played + played[coming]) / 2 - chances
        nearby = np.abs(frames - exits[:, None]) < database.frames_in(_ELSEWHERE_SECONDS)
        costs += _GLITCH * (nearby & (lasts == lasts[frame]))
        way_out, landed = divmod(int(costs.argmin()), len(frames))
        played[exits[way_out] : last] -= 1
        runs.append((frame, int(exits[way_out])))
        made, frame = made + runs[-1][1] - frame, landed


def _both(answers: Answers) -> Floats:
    relations, databases = answers.relations, (answers.model.leader.database, answers.database)
    bodies = [database.features / (database.space.spread + 1e-9) / 2**0.5 for database in databases]
    standing = relations[:, PLACE], HEADING * relations[:, FACING], _HOLDING * relations[:, HOLDS]
    return np.hstack([*bodies, *standing], dtype=np.float32)
