"""A crowd's walkers: what each intends, and what is left of that once it has given way to the others."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...arrays import Complexes, Floats
from ...maths import curves
from ...maths.avoidance import STEP_SECONDS, Course
from ..behaviour import BehaviourModel
from ..settings import GenerateSettings
from .direction import Direction, Schedule
from .director import crowd_graph
from .gaits import TRAVELLING, Gaits
from .plan import Stage, script_stages
from .script import LEAST_SECONDS

_GOING_SOMEWHERE = 2.0  # statures from where it started


@dataclass(frozen=True, eq=False)
class Intention:
    """In the model's world."""

    places: Complexes  # one for each step of the avoidance
    stages: list[Stage]  # none for one who is not out for a walk, and cannot give way


def fastest_pace(model: BehaviourModel, direction: Direction, settings: GenerateSettings) -> float:
    """Of a walker along a path, in the model's units a second."""
    gaits = Gaits(crowd_graph(model, replace(direction, path=np.eye(3)), settings))
    stages = script_stages(gaits, direction.script, None)
    return gaits.graph.stature * (max(stage.pace for stage in stages) if stages else gaits.for_a_path(None)[1])


def intention_of(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, places: Complexes
) -> Intention:
    """From the places of a result that was made with no path."""
    gaits, seconds = Gaits(crowd_graph(model, direction, settings)), (len(places) - 1) * STEP_SECONDS
    graph, database = gaits.graph, model.database
    roams = np.abs(places - places[0]).max() > _GOING_SOMEWHERE * graph.stature
    paces = np.abs(curves.smooth(np.diff(places), 0.5 / STEP_SECONDS)) / STEP_SECONDS / graph.stature
    dances = bool(direction.music or settings.bpm or (database.drift_limits and not database.is_clips))
    if not roams or dances or settings.loop or not (database.is_clips or gaits.own_pace(graph.open)):
        return Intention(places, [])
    if direction.script:
        stages = script_stages(gaits, direction.script, seconds)
    else:
        mask, pace = gaits.for_a_path(float(np.median(paces[paces >= min(TRAVELLING, paces.max())])))
        stages = [Stage(mask, seconds, pace)]
    return Intention(places[0] + np.append(0, np.cumsum(curves.smooth(np.diff(places), 0.3 / STEP_SECONDS))), stages)


def scheduled(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, intention: Intention, course: Course
) -> Direction:
    """What to ask of a walker so that it keeps to its course, which is in the model's world too."""
    gaits = Gaits(crowd_graph(model, direction, settings))
    graph, body = gaits.graph, model.database.layout.body
    assert body is not None
    fine = curves.sample(
        np.column_stack([course.places.real, course.places.imag]), np.arange(4 * len(course.places) - 3) / 4
    )
    places = fine @ np.array([1, 1j])
    along = np.append(0, np.cumsum(np.abs(np.diff(places))))
    if along[-1] < 0.3 * graph.stature:  # it never got going, and needs only to be shown which way to face
        way = np.exp(1j * np.angle(intention.places[-1] - intention.places[0]))
        places = np.append(places, places[-1] + 0.3 * graph.stature * way)
    schedule = Schedule(_stages(gaits, intention, course), along)
    return replace(direction, path=body.ground.lift(places), draped=False, schedule=schedule, music=None)


def _stages(gaits: Gaits, intention: Intention, course: Course) -> list[Stage]:
    """Each lasts until the walker has got through it, and is broken by a rest wherever that has to stand."""
    graph, given = gaits.graph, intention.stages
    ends = np.cumsum([stage.seconds for stage in given])
    kinds = np.searchsorted(ends / ends[-1] * (len(intention.places) - 1), course.progress[:-1] + 1e-6).clip(
        0, len(given) - 1
    )
    paces = np.abs(np.diff(course.places)) / STEP_SECONDS / graph.stature
    standing = (paces < 0.4 * TRAVELLING) & np.array([bool(s.pace) and not s.once for s in given])[kinds]
    cuts = np.flatnonzero(np.diff(2 * kinds + standing, prepend=-1, append=-1)).tolist()
    stages: list[Stage] = []
    for start, stop in pairwise(cuts):
        stage, seconds = given[kinds[start]], (stop - start) * STEP_SECONDS
        if stage.once:  # it cannot be drawn out, so any more time goes to what comes next
            stages.append(replace(stage, seconds=min(stage.seconds, seconds)))
            stage, seconds = given[min(kinds[start] + 1, len(given) - 1)], seconds - stages[-1].seconds
            stage = stage if not stage.once else Stage(graph.open, 0.0)
        if standing[start]:
            idles = graph.database.is_clips and graph.cyclic[gaits.resting].any()
            stage = Stage(gaits.resting if idles else gaits.resting | stage.mask, 0.0)
        elif stage.pace and seconds > LEAST_SECONDS:
            stage = replace(stage, cadence=gaits.cadence(stage.mask, _usual(paces[start:stop], stage.pace)))
        stages += [replace(stage, seconds=seconds)] * (seconds > 1e-6)
    return stages


def _usual(paces: Floats, own: float) -> float:
    return max(float(np.median(paces)), 0.1 * own)
