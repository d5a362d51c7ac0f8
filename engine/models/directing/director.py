"""From what a director asks for to a finished clip."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...errors import LoomError
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...motion.labels import Label
from ...postprocess.inertialization import Piece, join
from ...postprocess.loops import LOOP_SEARCH_SECONDS, choose_loop, warn_of_speed
from ...postprocess.pipeline import postprocess
from ...postprocess.steering import Route, Steering
from ...postprocess.stride_warping import lean
from ...reporting import Progress, notice
from ..beat.evening import Evened, evened
from ..beat.metronome import Metronome, in_whole_bars, set_metronome
from ..beat.rhythm import keeps_time
from ..behaviour import BehaviourModel
from ..database import MotionDatabase
from ..settings import LONGEST_SECONDS, USUAL_SECONDS, GenerateSettings
from .direction import Direction
from .free import grammar_goals, taste_of, varying
from .gaits import LONGEST_STRIDE, Gaits
from .graph import MotionGraph, coarse_graph
from .line import Line
from .looping import Loop, in_phase
from .parts import GoWith, part_features
from .path import FollowPath
from .performing import keep_lengths, perform
from .pins import Between, Pin, best_cadence
from .plan import Plan, Stage, at_pace, gradual, improvised_stages, script_stages
from .routes import Track, carried_by, route_of
from .scenery import UseScenery, has_a_floor
from .script import TO_THE_END
from .search import Found, Goal, search
from .tempo import TimedPlan, keep_time
from .timetable import fit_to_path

_MARKING_TIME = 0.6  # of a step's height, while turning on the spot
_WIDTH_ON_A_SET = 96  # of the beam: few joins agree in place as well as in pose
_AT_HOME = 0.8  # statures, and radians


def direct(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, start: Placement | None, progress: Progress
) -> Clip:
    database, layout, guide, loop = model.database, model.database.layout, direction.guide, settings.loop
    held = filter(None, (direction.before, *(pose for _, pose in direction.poses), direction.after))
    pins = [Pin.at(database, clip, not index, direction.names[index]) for index, clip in enumerate(held)]
    if settings.stays_in_place and direction.path is not None:
        raise LoomError("a result cannot follow a path in place. Leave out one of the two.")
    if loop and (pins or guide):
        raise LoomError("what is made within a take cannot loop. Leave out the loop.")
    fps, rng = guide.fps if guide else settings.fps or database.fps, np.random.default_rng(settings.seed)
    scenery = _use_of_scenery(database, direction, settings, pins)
    even, metronome = (None, None) if pins or guide else _timing(model, direction, settings, scenery == "use")
    given, (model, database) = model, (even.model, even.model.database) if even else (model, database)
    parts = part_features(database, direction.joints) if guide else None
    compared = parts[0][:, parts[1]].astype(np.float32) if parts and parts[1].any() else None
    free = not (pins or guide or direction.path is not None or direction.script or database.is_clips)
    round_, avoids = even.round if even else 0, scenery == "avoid"
    graph = (
        coarse_graph(model, False, round_, avoids)
        if direction.in_a_crowd
        else MotionGraph(model, compared, bool(pins or guide), free, round_, avoids)
    )
    line = _line(graph, direction, pins, loop) if direction.path is not None and not guide else None
    seconds = (len(guide) - 1) / fps if guide else settings.seconds
    seconds = (max(round(seconds * fps), 1) + 1) / fps if seconds and pins and not guide else seconds
    if (
        direction.music
        and not (seconds or line)
        and (not direction.script or any(s.lasts == TO_THE_END for s in direction.script))
    ):
        seconds = min(direction.music.seconds, LONGEST_SECONDS)
    # With nothing else to keep to, a loop is best chosen from a longer performance.
    wanted, chosen_loop = seconds or USUAL_SECONDS, loop and free and not even
    if chosen_loop:
        seconds, settings = wanted + LOOP_SEARCH_SECONDS, replace(settings, loop=False)
    cadence = metronome.rate / even.rhythm.rate if even and metronome else 1.0
    plan, due = _plan(Gaits(graph), direction, settings, seconds, line, rng, cadence)
    timely: list[Goal] = []
    if even and metronome:
        metronome = replace(metronome, seconds=seconds or plan.seconds)
        metronome = in_whole_bars(metronome, bool(direction.music or settings.bpm)) if loop else metronome
        plan, due, timely = keep_time(plan, due, graph, even, metronome, loop)

    # Ends are compared on the whole body, whatever part of it is made.
    whole = MotionGraph(model, pinned=True) if parts else graph
    count = max(round(plan.seconds * fps), 2 if pins else 3)
    pinned = np.array([0, *(frame for frame, _ in direction.poses), count])
    if pins and not (guide or line or direction.script):
        gaps = zip(pairwise(pins), (np.diff(pinned) * plan.seconds / count).tolist(), strict=True)
        plan = Plan(
            graph, [replace(plan.stages[0], seconds=s, cadence=best_cadence(graph, *two, s)) for two, s in gaps]
        )
    between = Between(whole, pins, pinned, plan) if pins else None
    on_set = UseScenery(graph, start or database.start) if scenery == "use" else None
    path = FollowPath(graph, line, due, placed=bool(pins)) if line else None
    going_with = GoWith(database, guide, *parts) if guide and parts else None
    goals: list[Goal] = [
        goal
        for goal in (plan, between, path, going_with, on_set, settings.loop and Loop(graph, plan.length, plan.endings))
        if goal
    ]
    goals += timely + grammar_goals(model, graph, settings, rng, free)
    hops = np.union1d(plan.hops(), between.times) if between else plan.hops()
    taste = taste_of(settings, free, direction.in_a_crowd)
    taste = replace(taste, narrowest=_WIDTH_ON_A_SET) if on_set and has_a_floor(database) else taste
    found = search(graph, goals, hops, taste, rng, progress)
    if on_set and not on_set.is_met(found):
        if direction.script:
            raise LoomError(
                "it cannot get to where the takes sit, lean or climb. Start it nearer, or set Scenery to Anywhere."
            )
        if has_a_floor(database):
            notice("Sitting, leaning and climbing were left out, because no way to where the takes did them was found.")
            return direct(given, direction, replace(settings, scenery="avoid"), start, progress)

    progress(0.6, "Joining and planting the feet")
    track = path.route(found, bool(direction.schedule)) if path else None
    pieces, frames, lengths = _pieces(model, graph, found, plan, track, settings, rng)
    if chosen_loop:
        pieces, frames, lengths = _best_loop(database, pieces, frames, lengths, wanted, settings.from_take_start)
        plan, count = Plan(graph, [Stage(graph.open, len(frames) / database.fps)]), max(round(wanted * fps), 3)
    poses = join(pieces, database.blending if settings.residuals else None, loop)
    if graph.on_course:
        keep_lengths(poses, graph)
    clock = plan.clock(count + 1, None if pins or guide else lengths)[: count + bool(loop or pins or guide)]
    played = clock[: len(clock) - loop] * len(frames) / plan.length
    poses = layout.retime(poses, played, loop)
    route = None
    if between:
        poses = between.meet(poses, fps)
    if guide:
        poses, route = carried_by(guide, poses, graph, direction.joints)
    elif layout.body and (track or between):
        route = route_of(found, clock, track, between, bool(direction.schedule))
    elif on_set:
        route = Route.along(*on_set.route(found, clock))
    if route and track:
        added = np.diff(route.headings, prepend=route.headings[0])[: len(poses)] - layout.travel(poses).spins
        poses = lean(poses, added * fps, layout, fps, loop) if not pins else poses
    travelling = bool(route) or settings.root_motion not in ("takes", "none")
    if (on_the_spot := settings.stays_in_place and not route) and graph.on_course and database.is_clips:
        poses[:, layout.columns["treadmill"]][:, :2] += poses[:, :2]
        poses[:, :2], on_the_spot = 0, False
    clip = postprocess(
        poses,
        layout,
        fps,
        _start(graph, start, travelling),
        drift_limits=None
        if route or (travelling and layout.has_treadmill) or settings.wander or database.is_clips
        else database.drift_limits,
        steering=Steering(layout.body, route, fps) if route and layout.body and not loop else None,
        course=(route.places, route.headings) if route and loop else None,
        plant_feet=settings.plant_feet,
        known_root_motion=database.is_clips and bool(graph.steady.any()),
        travelling=travelling,
        in_place=on_the_spot,
        periodic=loop,
        pinned=bool(between),
        pinned_at=[*pinned[1:-1].tolist(), count - 1, count] if between else (),
    )
    progress(1.0, "Done")
    clip = clip[:-1] if loop and not settings.closing_frame else clip
    beats = tuple(metronome.ticks.tolist()) if metronome else ()
    moves = _moves_in(graph, frames[np.minimum(played.astype(int), len(frames) - 1)], fps)
    return replace(clip, name=f"seed {settings.seed}", unit=database.unit, moves=moves, beats=beats)


def _use_of_scenery(database: MotionDatabase, direction: Direction, settings: GenerateSettings, pins: list[Pin]) -> str:
    """The setting, where the rest of what is asked allows it."""
    if not database.scenery.any() or settings.scenery == "anywhere" or direction.guide:
        return "anywhere"
    if settings.scenery == "avoid" and not has_a_floor(database):
        raise LoomError("the performer never leaves its place in these takes, so that cannot be left out. Add others.")
    if settings.scenery == "avoid":
        return "avoid"
    if not (pins or direction.path is not None or settings.loop or settings.stays_in_place or settings.wander):
        return "avoid" if direction.in_a_crowd and has_a_floor(database) and not direction.script else "use"
    # It is not free to go there. A script or a pose that is on the scenery says where the scenery is.
    nearest = [int(((database.features - pin.features[0]) ** 2).sum(1).argmin()) for pin in pins]
    return "anywhere" if direction.script or database.scenery[nearest].any() or not has_a_floor(database) else "avoid"


def timetable(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, step: float
) -> tuple[list[Stage], Complexes]:
    """For a member of a crowd with a path: its stages if it were alone, and its place every `step` seconds."""
    graph = crowd_graph(model, direction, settings)
    line = _line(graph, direction, [], False)
    plan, due = _plan(Gaits(graph), direction, settings, None, line, np.random.default_rng(0), 1.0)
    times = plan.clock(max(round(plan.seconds / step), 1) + 1)
    return list(plan.stages), line.place(np.interp(times, np.arange(len(due)), due))


def crowd_graph(model: BehaviourModel, direction: Direction, settings: GenerateSettings) -> MotionGraph:
    return coarse_graph(model, False, 0, _use_of_scenery(model.database, direction, settings, []) == "avoid")


def _timing(
    model: BehaviourModel, direction: Direction, settings: GenerateSettings, on_set: bool
) -> tuple[Evened, Metronome] | tuple[None, None]:
    """Unless a tempo is asked for, a path, a speed or the scenery sets the pace of the steps."""
    if direction.music and (settings.bpm or not settings.keep_beat):
        raise LoomError("the music sets the beat. Leave out the music, or the other setting of the beat.")
    unasked = settings.keep_beat and direction.path is None and not (settings.speed or on_set)
    if not (direction.music or settings.bpm or (unasked and keeps_time(model.database))):
        return None, None
    even = evened(model)
    opening = even.phases[0] / even.round * settings.from_take_start
    return even, set_metronome(even.rhythm, direction.music, settings.bpm, opening)


def _line(graph: MotionGraph, direction: Direction, pins: list[Pin], loop: bool) -> Line:
    path = direction.path
    assert path is not None
    if (body := graph.database.layout.body) is None:
        raise LoomError("this model animates channels, which cannot travel. Choose one learned from a body.")
    ends, heights = [np.array([pin.place]) for pin in pins], path @ body.ground.up if direction.draped else None
    return Line(np.concatenate([*ends[:1], body.ground.flatten(path), *ends[1:]]), body.stature, loop, heights)


def _plan(
    gaits: Gaits,
    direction: Direction,
    settings: GenerateSettings,
    seconds: float | None,
    line: Line | None,
    rng: np.random.Generator,
    cadence: float,
) -> tuple[Plan, Floats]:
    """Also how far along the line it is due at each time. A tempo has the takes played `cadence` times as fast."""
    graph, within_a_take = gaits.graph, bool(direction.before or direction.guide)
    pace = settings.speed and settings.speed / graph.stature
    if schedule := direction.schedule:
        plan, even = Plan(graph, schedule.stages), np.linspace(0, 1, len(schedule.along))
        times = np.interp(np.arange(plan.length + 1), plan.clock(len(even)), even)
        return plan, np.interp(times, even, schedule.along)
    if direction.script:
        stages = script_stages(gaits, direction.script, seconds)
    elif line:
        mask, own = gaits.for_a_path(line.length / graph.stature / max(seconds - 1, seconds / 2) if seconds else pace)
        stages = [Stage(mask, seconds or 0.0, own)]
    elif within_a_take or not graph.database.is_clips:
        stages = [Stage(graph.open & (graph.weights > 0), seconds or USUAL_SECONDS)]
    else:
        stages = improvised_stages(
            gaits, seconds or USUAL_SECONDS, rng, settings.mode == "likely" or settings.from_take_start
        )
    stages = [replace(stage, pace=stage.pace * cadence) for stage in stages]
    if pace:
        if line and all(stage.seconds for stage in stages):
            raise LoomError("the path and its time already set the speed. Leave out the speed, or the seconds.")
        stages = at_pace(gaits, stages, pace, along_a_path=bool(line))
    if line:
        rests = settings.rest_at_ends and not (settings.loop or within_a_take)
        return fit_to_path(gaits, stages, line, rests, may_wait=not direction.script)
    if not all(stage.seconds for stage in stages):
        raise LoomError("a step that lasts to the end needs an end. Give a path, or the result's seconds.")
    return Plan(graph, stages), np.zeros(0)


def _pieces(
    model: BehaviourModel,
    graph: MotionGraph,
    found: Found,
    plan: Plan,
    track: Track | None,
    settings: GenerateSettings,
    rng: np.random.Generator,
) -> tuple[list[Piece], Ints, Floats]:
    """Also the frame that is played at each time, and how long each of the plan's frames is to last."""
    fps, frames, loop = graph.database.fps, found.frames, settings.loop
    paces, stepping = graph.paces[frames] if graph.steady.any() else np.ones(len(frames)), np.zeros(len(frames))
    strides = np.interp(np.arange(len(frames)), (found.times[1:] + found.times[:-1]) / 2, found.walk.strides[1:])
    if track:
        strides = curves.smooth(strides, 0.1 * fps, loop)
        wanted = curves.smooth(np.diff(track[2]), 0.08 * fps, loop) * fps / graph.stature
        stepping = _MARKING_TIME * curves.ease(
            np.abs(curves.smooth(np.diff(track[1]), 0.1 * fps, loop)) * fps, 0.2, 0.8
        )
    else:
        wanted = gradual(
            np.where(graph.steady[frames] & (plan.paces > 0) & bool(settings.speed), plan.paces, paces), fps, loop
        )
    strides = np.where(
        graph.steady[frames], np.clip(wanted / np.maximum(paces, 1e-9), 0, 1.1 * LONGEST_STRIDE), strides
    )
    if isinstance(plan, TimedPlan) and not track:
        strides = strides * plan.metronome.motion(plan.seconds_at(np.arange(len(frames))))
    if loop and not isinstance(plan, TimedPlan) and len(phased := in_phase(graph, frames)) != len(frames):
        warn_of_speed(len(phased) / len(frames), plan.seconds)
        times = np.minimum(np.arange(len(phased)), len(frames) - 1)
        frames, strides, stepping = phased, strides[times], stepping[times]
    pieces, lengths = perform(graph, frames, strides, stepping, *varying(model, settings, rng))
    hops = np.searchsorted(found.times, np.cumsum([piece.frames for piece in pieces])).clip(0, len(found.times) - 1)
    pieces = [
        replace(piece, state=state) for piece, state in zip(pieces, found.walk.states[hops].tolist(), strict=True)
    ]
    return pieces, frames, np.resize(lengths, plan.length)


def _best_loop(
    database: MotionDatabase, pieces: list[Piece], frames: Ints, lengths: Floats, seconds: float, from_first: bool
) -> tuple[list[Piece], Ints, Floats]:
    how = {"travels": database.drift_limits is None, "from_first": from_first}
    own = choose_loop(pieces, seconds * database.fps, database.layout, database.fps, **how)
    first = sum(piece.frames for piece in pieces[: pieces.index(own[0])])
    part = slice(first, first + sum(piece.frames for piece in own))
    return own, frames[part], lengths[part]


def _moves_in(graph: MotionGraph, frames: Ints, fps: float) -> tuple[Label, ...]:
    """From the frame of the takes that each of a result's own is."""
    if graph.repertoire is None:
        return ()
    moves = graph.repertoire.by_frame[frames]
    for start, stop in pairwise((np.flatnonzero(np.diff(moves, append=-1)) + 1).tolist()):
        if (stop - start) / fps <= graph.hop / graph.database.fps:  # a hop only ran over the end of its bout
            moves[start:stop] = moves[start - 1]
    ends = [0, *(np.flatnonzero(np.diff(moves)) + 1).tolist(), len(moves)]
    return tuple(Label("", graph.repertoire.names[moves[a]], a / fps, b / fps) for a, b in pairwise(ends))


def _start(graph: MotionGraph, start: Placement | None, travelling: bool) -> Placement:
    """A rig that stands about where its clips were authored is taken to be just there, however it is posed."""
    home, body = graph.database.start, graph.database.layout.body
    if start is None or body is None or not (graph.on_course and graph.database.is_clips):
        return start or home
    near = abs(body.ground.flatten(np.subtract(start.position, home.position))) < _AT_HOME * body.stature
    aligned = abs(rotations.wrap(np.array(start.heading - home.heading))) < _AT_HOME
    on_the_spot = not travelling and all(take.on_the_spot or not take.speed for take in graph.database.takes)
    return home if on_the_spot or (near and aligned) else start
