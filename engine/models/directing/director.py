"""From what a director asks for to a finished clip."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Complexes, Floats
from ...errors import LoomError
from ...maths.banded import FIXED
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...motion.kinematics import joint_transforms
from ...postprocess.inertialization import join
from ...postprocess.pipeline import postprocess
from ...postprocess.steering import Route, Steering
from ...reporting import Progress
from ..behaviour import BehaviourModel
from ..futures import Futures
from ..settings import LONGEST_SECONDS, USUAL_SECONDS, GenerateSettings
from .graph import MotionGraph
from .parts import GoWith, part_features
from .path import FollowPath, Line, natural_seconds
from .pins import Between, Pin
from .script import Script, Step
from .search import Found, Goal, search

_WHIM = 1.5  # at Variation 1


@dataclass(frozen=True, eq=False)
class Direction:
    """Any of these together, on the model's skeleton and in its world."""

    path: Floats | None = None  # (points, 3), of which the heights are ignored
    script: tuple[Step, ...] = ()
    before: Clip | None = None  # the result runs from this one's last frame to `after`'s first, both included
    after: Clip | None = None
    guide: Clip | None = None  # the result is this clip, with `joints` made anew
    joints: tuple[int, ...] = ()


def direct(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, start: Placement | None, progress: Progress
) -> Clip:
    database, layout, guide = model.database, model.database.layout, direction.guide
    if settings.loop or (settings.in_place and direction.path is not None):
        raise LoomError("a directed result cannot loop, nor follow a path in place. Leave out one of the two.")
    fps, parts = (
        guide.fps if guide else settings.fps or database.fps,
        part_features(database, direction.joints) if guide else None,
    )
    graph = MotionGraph(model, parts[0][:, parts[1]].astype(np.float32) if parts and parts[1].any() else None)
    pins = [Pin.at(database, clip, last) for clip, last in ((direction.before, True), (direction.after, False)) if clip]
    line = _line(graph, direction.path, pins) if direction.path is not None and not guide else None
    frames = len(guide) if guide else _frames(graph, direction, settings, line, fps) + 2 * bool(pins)
    length = max(round((frames - 1) * database.fps / fps), 2)

    script = Script(graph, direction.script, length) if direction.script else None
    # Ends are compared on the whole body, whatever part of it is made.
    between = Between(MotionGraph(model) if parts else graph, pins[0], pins[1], length) if pins else None
    timed = bool(settings.seconds or script)
    path = FollowPath(graph, line, length, script, timed, placed=bool(pins)) if line else None
    going_with = GoWith(database, guide, *parts) if guide and parts else None
    goals: list[Goal] = [goal for goal in (between, script, path, going_with) if goal]
    found = search(graph, goals, length, _WHIM * settings.variation, np.random.default_rng(settings.seed), progress)

    progress(0.6, "Joining and planting the feet")
    times, futures = np.linspace(0, length, frames), Futures(database)
    poses = layout.retime(join(futures.pieces(found.runs), database.blending), times)
    if between:
        poses = between.meet(poses, fps)
    route = None
    if guide:
        poses, route = _carried_by(guide, poses, graph, direction.joints)
    elif layout.body and (path or between):
        route = _route(found, times, path, between)
    clip = postprocess(
        poses,
        layout,
        fps,
        start or database.start,
        drift_limits=None if route or settings.wander else database.drift_limits,
        steering=Steering(layout.body, route, fps) if route and layout.body else None,
        plant_feet=settings.plant_feet,
        in_place=settings.in_place and not route,
        pinned=bool(between),
        pinned_end=bool(between),
    )
    progress(1.0, "Done")
    return replace(clip, name=f"seed {settings.seed}", unit=database.unit)


def _line(graph: MotionGraph, path: Floats, pins: list[Pin]) -> Line:
    if (body := graph.database.layout.body) is None:
        raise LoomError("this model animates channels, which cannot travel. Choose one learned from a body.")
    if path.ndim != 2 or path.shape[1] != 3 or len(path) < 2 or not np.isfinite(path).all():
        raise LoomError("the path is not a list of points. Give two or more, each with its x, y and z.")
    ends = [np.array([pin.place]) for pin in pins]
    return Line(np.concatenate([*ends[:1], body.ground.flatten(path), *ends[1:]]), body.size)


def _frames(graph: MotionGraph, direction: Direction, settings: GenerateSettings, line: Line | None, fps: float) -> int:
    scripted = sum(step.seconds for step in direction.script)
    seconds = settings.seconds or scripted or (natural_seconds(graph, line) if line else USUAL_SECONDS)
    if seconds > LONGEST_SECONDS:
        raise LoomError(f"the path would take {seconds:.0f} s. Give it in the takes' unit, or in parts.")
    return max(round(seconds * fps), 1 if direction.before else 3)


def _route(found: Found, times: Floats, path: FollowPath | None, between: Between | None) -> Route:
    places, headings = path.route(found, times) if path else (np.zeros(len(times), complex), np.zeros(len(times)))
    weights = np.full(len(times), float(bool(path)))
    if between:
        ends = between.first, between.last
        if not path:  # the search's own turning decides which way round the body arrives
            headings = np.interp(times, found.times, found.walk.headings)
        headings = headings + rotations.wrap(np.array(between.last.heading - headings[-1])) * times / times[-1]
        places[[0, -1]], weights[[0, -1]] = [pin.place for pin in ends], FIXED
    return _plain_route(places, headings, weights)


def _plain_route(places: Complexes, headings: Floats, weights: Floats) -> Route:
    return Route(places, headings, len(places), 1.0, places, np.zeros(len(places)), weights)


def _carried_by(guide: Clip, poses: Floats, graph: MotionGraph, joints: tuple[int, ...]) -> tuple[Floats, Route]:
    """The guide's own poses and track, with the joints' columns from `poses`, and the feet's where they are legs."""
    layout = graph.database.layout
    assert layout.body is not None
    own, made = layout.encode(guide), np.zeros(layout.width, bool)
    made[layout.columns["turns"]] = np.repeat(np.isin(layout.turning, joints), 6)
    made[layout.columns["translations"]] = np.repeat(np.isin(layout.sliding, joints), 3)
    legs = [leg.hip in joints for leg in layout.body.legs]
    for name, width in (("foot_travel", 3), ("planted", 1), ("clearances", 1), ("foot_turns", 6)):
        made[layout.columns[name]] = np.repeat(legs, width)
    places, headings = layout.body.track(*joint_transforms(guide, layout.body.pelvis))
    return np.where(made, poses, own), _plain_route(places, headings, np.full(len(places), FIXED))
