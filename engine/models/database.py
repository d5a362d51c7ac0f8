"""The motion database: the takes on one skeleton, at one rate, end to end, as poses and as features."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..body.attachments import attach_loose_bones
from ..body.body import Body, study_body
from ..body.features import FeatureSpace, learn_features, measure_clip, scale_channels
from ..body.foot_contacts import foot_clearances
from ..body.poses import PoseLayout, in_ground_frame, lay_out_poses
from ..body.survey import spread_over
from ..body.tips import with_true_tips
from ..capture.calibration import lead_frames
from ..capture.markers import METRES, as_body, keep_markers, marker_names, scale_markers
from ..errors import LoomError, blaming
from ..maths import curves
from ..motion.clip import Clip, concatenate
from ..motion.faces import match_names
from ..motion.ground import Placement
from ..motion.hierarchy import reparent
from ..motion.labels import Label, label_table, other_side, sort_by_take, vocabulary
from ..motion.resampling import resample, working_rate
from ..motion.skeleton import is_marker_body
from ..postprocess.drift_correction import DriftLimits, find_drift_limits
from ..postprocess.inertialization import Blending
from ..postprocess.pipeline import postprocess
from ..reporting import Routine, notice
from ..retarget.mirroring import mirror
from ..retarget.planning import plan_fit
from .cleaning import cleaned
from .clips import Travel, find_home, find_sways, speeds_by_take, study_travel
from .cycles import LEAST_SHARE_OF_CLIPS, LONGEST_ACTION_SECONDS, LONGEST_CLIP_SECONDS, find_periods, unroll
from .faults import faults_of
from .scenery import find_scenery, held_up, on_level_ground
from .settings import CleanSettings, LearnSettings

SHORTEST_TAKE_SECONDS = 0.5
_SHORT_TOTAL_SECONDS = 2.0
_CALM = 0.15
_SAMPLE_FRAMES = 600
_POSES_OF_A_TAKE = 24


@dataclass(frozen=True)
class Take:
    name: str
    source: int  # its index among the clips that were given
    start: int  # its frames in the database
    stop: int
    lead_seconds: float  # how far into the given clip its first frame lies
    mirrored: bool = False
    period: int = 0  # a cycle's frames, of which the database holds several rounds
    speed: float = 0.0  # a gait's steady speed over the floor, in its units a second
    turn_rate: float = 0.0  # and its turning, in radians a second
    on_the_spot: bool = False  # those two were recovered, and are not in the take itself

    @property
    def frames(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def label(self) -> str:
        """Its name, with left and right swapped if it is mirrored."""
        return other_side(Label("", self.name, 0, 0)).label if self.mirrored else self.name

    @property
    def length(self) -> int:
        """Its frames as it was given, which for a cycle is one round."""
        return self.period or self.stop - self.start


@dataclass(frozen=True, eq=False)
class MotionDatabase:
    fps: float
    takes: tuple[Take, ...]
    layout: PoseLayout
    space: FeatureSpace
    poses: Floats  # (frames, layout.width)
    features: Floats  # (frames, dimensions)
    start: Placement  # where the first take begins
    unit: str = ""
    words: tuple[str, ...] = ()  # the takes' labels
    labelled: Flags = field(default_factory=lambda: np.zeros((0, 0), bool))  # (frames, words)
    sways: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # for game clips: see `clips.find_sways`
    tempo: float = 0.0  # about how many beats a minute the user says that the takes have
    # Where there is any scenery: see `scenery.find_scenery`.
    scenery: Flags = field(default_factory=lambda: np.zeros(0, bool))
    spots: Floats = field(default_factory=lambda: np.zeros((0, 3)))

    def __post_init__(self) -> None:
        frames = self.takes[-1].stop
        if self.poses.shape != (frames, self.layout.width) or len(self.features) != frames or self.fps <= 0:
            raise ValueError("the database's tables disagree")
        if len(self.sways) not in (0, frames) or any(not 0 <= t.period < (t.stop - t.start) / 2 for t in self.takes):
            raise ValueError("the database's cycles disagree")
        if self.scenery.shape not in ((0,), (frames,)) or self.spots.shape != (len(self.scenery), 3):
            raise ValueError("the database's scenery disagrees")
        if self.words and self.labelled.shape != (frames, len(self.words)):
            raise ValueError("the database's labels disagree")

    def __len__(self) -> int:
        return len(self.poses)

    @cached_property
    def is_clips(self) -> bool:
        """Every take is short, and some are cycles or gaits, as a game character's are."""
        long = (take for take in self.takes if take.length > LONGEST_ACTION_SECONDS * self.fps)
        authored = np.mean([bool(take.period or take.speed) for take in self.takes]) >= LEAST_SHARE_OF_CLIPS
        return bool(authored) and all(take.period and (take.speed or self.is_calm(take)) for take in long)

    def liveliness(self, take: Take) -> float:
        """The mean speed of its whole pose, in sizes a second."""
        return float(self.space.speed(self.features[take.frames]).mean())

    def is_calm(self, take: Take) -> bool:
        return not take.speed and self.liveliness(take) < _CALM

    @cached_property
    def take_indices(self) -> Ints:
        """(frames,) which take each frame is from."""
        return np.repeat(np.arange(len(self.takes)), [take.stop - take.start for take in self.takes])

    @cached_property
    def accelerations(self) -> Floats:
        """(frames,) in sizes a second squared."""
        changes = [curves.steps(self.space.derivative(self.features[take.frames])) for take in self.takes]
        return np.linalg.norm(np.concatenate(changes), axis=1) * self.fps

    @cached_property
    def glitches(self) -> Floats:
        """(frames,) from 0 to 1: how surely each is a fault of the capture, by its jerk."""
        return curves.ease(self.accelerations / max(np.quantile(self.accelerations, 0.99), 1e-9), 1, 2)

    @cached_property
    def blending(self) -> Blending:
        return Blending(self.layout, self.space, self.fps, max(float(self.accelerations.mean()), 1e-6))

    @cached_property
    def drift_limits(self) -> DriftLimits | None:
        if (body := self.layout.body) is None:
            return None
        return find_drift_limits(
            [self.layout.root_motion(self.poses[take.frames]) for take in self.takes], body.size, self.fps
        )

    @cached_property
    def sample(self) -> Clip:
        """Poses from all over the takes, on the spot, which show a retarget how this body stands."""
        poses = self.poses[:: max(1, len(self) // _SAMPLE_FRAMES)].astype(float)
        poses[:, self.layout.rates] = 0
        return postprocess(poses, self.layout, self.fps, Placement(), plant_feet=False)

    def take_at(self, frame: int) -> Take:
        return self.takes[self.take_indices[frame]]

    def frames_in(self, seconds: float) -> int:
        return max(1, round(seconds * self.fps))


def build_database(
    clips: list[Clip],
    settings: LearnSettings,
    labels: Iterable[Label] = (),
    speeds: Mapping[str, float] | None = None,
    as_given: bool = False,
) -> MotionDatabase:
    """`speeds` are the user's, by the takes' names. `as_given` leaves cycles and clips on the spot as they are."""
    by_take = sort_by_take(labels, [(clip.name, clip.seconds) for clip in clips])
    if settings.clean:
        clips = [_cleaned(clip, settings.up_axis) for clip in clips]
    takes, prepared = adapt_takes(clips, settings, [lead_frames(clip) for clip in clips], cycles=not as_given)
    if settings.mirror:
        total = takes[-1].stop
        takes += [replace(take, start=take.start + total, stop=take.stop + total, mirrored=True) for take in takes]
        prepared += mirror(prepared, settings.up_axis)
    chosen = None if as_given else speeds_by_take(speeds or {}, [clip.name for clip in clips])
    database = replace(study_takes(takes, prepared, settings, chosen), tempo=settings.tempo or 0.0)
    own = [[other_side(label) if take.mirrored else label for label in by_take[take.source]] for take in takes]
    if not (words := vocabulary(own)):
        return database
    tables = [
        label_table(labels, words, take.lead_seconds + np.arange(take.length) / database.fps)[
            np.arange(take.stop - take.start) % take.length
        ]
        for labels, take in zip(own, takes, strict=True)
    ]
    return replace(database, words=words, labelled=np.concatenate(tables))


def _cleaned(clip: Clip, up_axis: str | None) -> Clip:
    """A calibration pose is left as it is, so that it is still found, and labels keep their times."""
    lead, parts = lead_frames(clip), (clip.rotations, clip.translations, clip.channels)
    if len(clip) - lead < 3 or not all(np.isfinite(part).all() for part in parts):
        return clip  # it is refused later
    return concatenate([replace(clip[:lead], lost=clip.lost), cleaned(clip[lead:], CleanSettings(up_axis=up_axis))])


def adapt_takes(
    clips: list[Clip], settings: LearnSettings, leads: list[int], cycles: bool = False
) -> tuple[list[Take], list[Clip]]:
    """Those that are long enough, on the first one's skeleton and at one rate, less their first `leads` frames.

    With `cycles`, any that end as they begin are repeated.
    """
    if not clips:
        raise LoomError("there is nothing to learn from. Give at least one take.")
    periods = (
        find_periods([clip[lead:] if lead and not clip.lost else clip for clip, lead in zip(clips, leads, strict=True)])
        if cycles
        else [0] * len(clips)
    )
    usable, takes, frames = _long_enough(clips, leads, periods), [], 0
    fps = settings.fps or working_rate(clips[0].fps)
    # A cycle keeps its own rate until it is closed, since resampling could drop its last frame.
    rates = [clip.fps if periods[source] else fps for source, _, clip in usable]
    prepared = attach_takes(adapt_clips([part[2] for part in usable], rates, settings.up_axis))
    body = study_body(prepared, settings.up_axis) if any(periods) and prepared[0].skeleton else None
    for index, (source, lead, clip) in enumerate(usable):
        cycle = unroll(prepared[index], periods[source], body, fps) if body and periods[source] else None
        prepared[index], period = cycle or (resample(prepared[index], fps), 0)
        start, frames = frames, frames + len(prepared[index])
        takes.append(Take(clip.name, source, start, frames, lead / clip.fps, period=period))
    return takes, prepared


def adapt_clips(clips: list[Clip], fps: float | list[float], up_axis: str | None) -> list[Clip]:
    """On the first one's skeleton, and at one rate, or each at its own."""
    prepared: list[Clip] = []
    for clip, rate in zip(_with_shared_markers(clips), np.broadcast_to(fps, len(clips)).tolist(), strict=True):
        if not all(np.isfinite(part).all() for part in (clip.rotations, clip.translations, clip.channels)):
            raise LoomError(f"{clip.name}: it holds values that are not finite. Fill or cut those frames.")
        with blaming(f"{clip.name} does not go with {clips[0].name}"):
            prepared.append(_adapt(resample(clip, rate), prepared[0] if prepared else None, up_axis))
    return prepared


def attach_takes(clips: list[Clip]) -> list[Clip]:
    """Clips of one skeleton, with the bones that touch in all of them joined, whatever their parents are."""
    if (given := clips[0].skeleton) is None:
        return clips
    sample = concatenate([clip[spread_over(len(clip), _POSES_OF_A_TAKE)] for clip in clips])
    skeleton = attach_loose_bones(sample)
    # A model holds motion, and none of the user's mesh.
    skeleton = skeleton if given.skin is None else replace(with_true_tips(skeleton), skin=None)
    return [reparent(clip, skeleton) for clip in clips]


def study_takes(
    takes: list[Take], prepared: list[Clip], settings: LearnSettings, speeds: list[float | None] | None = None
) -> MotionDatabase:
    """Root motion is recovered only given `speeds`, which holds the user's or None for each source."""
    body = study_body(prepared, settings.up_axis) if prepared[0].skeleton else None
    layout, scales = lay_out_poses(prepared, body), scale_channels(prepared, body)
    if speeds and not body and any(speed is not None for speed in speeds):
        raise LoomError("these takes animate channels, which cannot travel. Leave out their speeds.")
    poses, measured, lowest, travels, layout = [], [], [], [], replace(layout, has_treadmill=bool(body and speeds))
    held, levelled, faults = [], [], {}
    for take, clip in zip(takes, prepared, strict=True):
        # Poses and features share their kinematics, which are too large to keep for every take.
        seen, over_floor = in_ground_frame(body, clip) if body else None, {}
        if body and seen and speeds:
            travels.append(travel := study_travel(body, clip, seen, take.period, speeds[take.source]))
            over_floor = {
                "travel": travel.recovered,
                "pace": abs(travel.velocity) * bool(take.period or travel.recovered),
            }
            if not (take.mirrored or settings.clean or travel.recovered) and (found := faults_of(body, seen, clip.fps)):
                faults[take.name] = found
            if body.legs:
                held.append(held_up(body, seen, clip.fps))
                levelled.append(on_level_ground(body, clip, seen) if settings.level_ground else clip)
        # Single precision halves the file. Rounding now makes a loaded model behave exactly as a fresh one.
        poses.append(layout.encode(clip, seen, **over_floor).astype(np.float32))
        measured.append(measure_clip(body, clip, scales, seen))
        if body and seen and body.legs:
            lowest.append(foot_clearances(body, seen[2]).min(0))
    if any(own is not clip for own, clip in zip(levelled, prepared, strict=False)):
        return study_takes(takes, levelled, replace(settings, level_ground=False), speeds)
    space, features = learn_features(measured, scales, settings.derivative_weight)
    if space.spread < 1e-5:
        raise LoomError(
            f"{takes[0].name}: the pose never changes, so there is nothing to learn. Give a take with motion."
        )
    start = body.placement(prepared[0]) if body else Placement()
    table, sways = np.concatenate(poses), np.zeros((0, 3))
    if body and any(take.period or travel.recovered for take, travel in zip(takes, travels, strict=False)):
        takes, start, sways = _as_clips(body, takes, travels, prepared[0].fps)
    else:
        table, layout = np.delete(table, layout.columns["treadmill"], 1), replace(layout, has_treadmill=False)
    layout = replace(layout, least_clearances=np.min(lowest, axis=0)) if lowest else layout
    database = MotionDatabase(
        prepared[0].fps,
        tuple(takes),
        layout,
        space,
        table,
        features.astype(np.float32),
        start,
        prepared[0].unit,
        sways=sways,
    )
    if faults and not database.is_clips:
        name, others = next(iter(faults)), f" (and {len(faults) - 1} more takes have faults)" * (len(faults) > 1)
        listed = " and ".join(faults[name])
        notice(Routine(f"{name} has {listed}{others}. Results will too, unless you turn on Clean First (--clean)."))
    # A game's clips are each made at the origin, and share no set.
    scenery = find_scenery(body, prepared, held) if body and held and not database.is_clips else None
    return replace(database, scenery=scenery[0], spots=scenery[1]) if scenery else database


def _as_clips(body: Body, takes: list[Take], travels: list[Travel], fps: float) -> tuple[list[Take], Placement, Floats]:
    short = [
        take.length <= LONGEST_CLIP_SECONDS * fps or bool(travel.recovered)
        for take, travel in zip(takes, travels, strict=True)
    ]
    home = find_home(list(compress(travels, short)))
    sways = [
        find_sways(body, travel, home, take.period) if is_short else np.zeros((take.stop - take.start, 3))
        for take, travel, is_short in zip(takes, travels, short, strict=True)
    ]
    takes = [
        replace(take, speed=abs(travel.velocity), turn_rate=travel.turn_rate, on_the_spot=bool(travel.recovered))
        for take, travel in zip(takes, travels, strict=True)
    ]
    return takes, home, np.concatenate(sways)


def _long_enough(clips: list[Clip], leads: list[int], periods: list[int]) -> list[tuple[int, int, Clip]]:
    """The stretches that were tracked, each with its clip's index and its first frame there."""
    parts = []
    for index, (clip, lead) in enumerate(zip(clips, leads, strict=True)):
        ends = [lead, *(frame for gap in clip.lost for frame in gap), len(clip)]
        parts += [(index, start, clip[start:stop]) for start, stop in zip(ends[::2], ends[1::2], strict=True)]
    usable = [
        part for part in parts if periods[part[0]] or (part[2].seconds >= SHORTEST_TAKE_SECONDS and len(part[2]) > 3)
    ]
    if not usable:
        longest = max((part[2] for part in parts), key=lambda clip: clip.seconds)
        raise LoomError(
            f"{longest.name}: {longest.seconds:.2f} s is too short to learn from. "
            f"Give at least {SHORTEST_TAKE_SECONDS:g} s of motion; 20 s or more works best."
        )
    for index in sorted(set(range(len(clips))) - {part[0] for part in usable}):
        notice(f"{clips[index].name}: left out, because it is under {SHORTEST_TAKE_SECONDS:g} s long.")
    if (seconds := sum(clip.seconds for _, _, clip in usable)) < _SHORT_TOTAL_SECONDS and not any(periods):
        notice(f"There is only {seconds:.1f} s to learn from, so results will repeat it. 20 s or more works best.")
    return usable


def _with_shared_markers(clips: list[Clip]) -> list[Clip]:
    """Markers fall off, so takes of one recording need not all have the same ones."""
    sets = [marker_names(clip) for clip in clips]
    shared = [name for name in sets[0] if all(name in names for names in sets)]
    if 2 * len(shared) <= len(sets[0]):
        return clips
    if lost := sorted({name for names in sets for name in names} - set(shared)):
        notice(f"{len(lost)} markers are not in every take, and were left out: {', '.join(lost[:5])}.")
    return [keep_markers(clip, shared) for clip in clips]


def _adapt(clip: Clip, first: Clip | None, up_axis: str | None) -> Clip:
    """Put a take on the first one's skeleton, with its channels in the first one's order."""
    if first is None:
        if clip.skeleton is None and not clip.channel_names:
            raise LoomError("it has no skeleton and no channels. Give a take with motion.")
        return as_body(clip)
    if marker_names(clip) and is_marker_body(first.skeleton):
        known = clip.unit in METRES and first.unit in METRES
        scale = METRES[clip.unit] / METRES[first.unit] if known else plan_fit(as_body(clip), first).scale
        return as_body(scale_markers(clip, np.eye(3), scale), first.skeleton)
    matched = match_names(first.channel_names, clip.channel_names)
    if len(matched) < len(first.channel_names) or (clip.skeleton is None) != (first.skeleton is None):
        raise LoomError("they animate different things. Learn from takes with the same joints and channels.")
    order = [clip.channel_names.index(matched[name]) for name in first.channel_names]
    if len(order) < len(clip.channel_names):
        notice(
            f"{clip.name}: its {len(clip.channel_names) - len(order)} channels that {first.name} lacks were left out."
        )
    clip = replace(clip, channel_names=first.channel_names, channels=clip.channels[:, order])
    if first.skeleton is None or clip.skeleton is None or clip.skeleton.same_as(first.skeleton):
        return replace(clip, skeleton=first.skeleton)
    return plan_fit(clip, first, up_axes=(up_axis, up_axis), share_floor=True).apply(clip)
