"""The motion database: the takes on one skeleton, at one rate, end to end, as poses and as features."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..body.attachments import attach_loose_bones
from ..body.body import study_body
from ..body.features import FeatureSpace, learn_features, measure_clip, scale_channels
from ..body.foot_contacts import foot_clearances
from ..body.poses import PoseLayout, in_ground_frame, lay_out_poses
from ..body.survey import spread_over
from ..capture.calibration import drop_calibration, settling_frames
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
from ..reporting import notice
from ..retarget.mirroring import mirror
from ..retarget.planning import plan_fit
from .settings import LearnSettings

SHORTEST_TAKE_SECONDS = 0.5
_SHORT_TOTAL_SECONDS = 2.0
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

    @property
    def frames(self) -> slice:
        return slice(self.start, self.stop)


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

    def __post_init__(self) -> None:
        frames = self.takes[-1].stop
        if self.poses.shape != (frames, self.layout.width) or len(self.features) != frames or self.fps <= 0:
            raise ValueError("the database's tables disagree")
        if self.words and self.labelled.shape != (frames, len(self.words)):
            raise ValueError("the database's labels disagree")

    def __len__(self) -> int:
        return len(self.poses)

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


def build_database(clips: list[Clip], settings: LearnSettings, labels: Iterable[Label] = ()) -> MotionDatabase:
    by_take = sort_by_take(labels, [(clip.name, clip.seconds) for clip in clips])
    takes, prepared = adapt_takes(clips, settings, [lead_frames(clip) for clip in clips])
    if settings.mirror:
        total = takes[-1].stop
        takes += [replace(take, start=take.start + total, stop=take.stop + total, mirrored=True) for take in takes]
        prepared += mirror(prepared, settings.up_axis)
    database = study_takes(takes, prepared, settings)
    own = [[other_side(label) if take.mirrored else label for label in by_take[take.source]] for take in takes]
    if not (words := vocabulary(own)):
        return database
    times = [take.lead_seconds + np.arange(take.stop - take.start) / database.fps for take in takes]
    tables = [label_table(labels, words, each) for labels, each in zip(own, times, strict=True)]
    return replace(database, words=words, labelled=np.concatenate(tables))


def adapt_takes(clips: list[Clip], settings: LearnSettings, leads: list[int]) -> tuple[list[Take], list[Clip]]:
    """Those that are long enough, on the first one's skeleton and at one rate, less their first `leads` frames."""
    if not clips:
        raise LoomError("there is nothing to learn from. Give at least one take.")
    usable, takes, frames = _long_enough(clips, leads), [], 0
    prepared = adapt_clips([part[2] for part in usable], settings.fps or working_rate(clips[0].fps), settings.up_axis)
    for (source, lead, clip), ready in zip(usable, prepared, strict=True):
        takes.append(Take(clip.name, source, frames, frames := frames + len(ready), lead / clip.fps))
    return takes, attach_takes(prepared)


def adapt_clips(clips: list[Clip], fps: float, up_axis: str | None) -> list[Clip]:
    """On the first one's skeleton, and at one rate."""
    prepared: list[Clip] = []
    for clip in _with_shared_markers(clips):
        if not all(np.isfinite(part).all() for part in (clip.rotations, clip.translations, clip.channels)):
            raise LoomError(f"{clip.name}: it holds values that are not finite. Fill or cut those frames.")
        with blaming(f"{clip.name} does not go with {clips[0].name}"):
            prepared.append(_adapt(resample(clip, fps), prepared[0] if prepared else None, up_axis))
    return prepared


def attach_takes(clips: list[Clip]) -> list[Clip]:
    """Clips of one skeleton, with the bones that touch in all of them joined, whatever their parents are."""
    if (given := clips[0].skeleton) is None:
        return clips
    sample = concatenate([clip[spread_over(len(clip), _POSES_OF_A_TAKE)] for clip in clips])
    skeleton = attach_loose_bones(sample)
    # A model holds motion, and none of the user's mesh.
    skeleton = skeleton if given.skin is None else replace(skeleton, skin=None)
    return [reparent(clip, skeleton) for clip in clips]


def study_takes(takes: list[Take], prepared: list[Clip], settings: LearnSettings) -> MotionDatabase:
    body = study_body(prepared, settings.up_axis) if prepared[0].skeleton else None
    layout, scales = lay_out_poses(prepared, body), scale_channels(prepared, body)
    poses, measured, lowest = [], [], []
    for clip in prepared:  # poses and features share their kinematics, which are too large to keep for every take
        seen = in_ground_frame(body, clip) if body else None
        # Single precision halves the file. Rounding now makes a loaded model behave exactly as a fresh one.
        poses.append(layout.encode(clip, seen).astype(np.float32))
        measured.append(measure_clip(body, clip, scales, seen))
        if body and seen and body.legs:
            lowest.append(foot_clearances(body, seen[2]).min(0))
    space, features = learn_features(measured, scales, settings.derivative_weight)
    if space.spread < 1e-5:
        raise LoomError(
            f"{takes[0].name}: the pose never changes, so there is nothing to learn. Give a take with motion."
        )
    start = body.placement(prepared[0]) if body else Placement()
    tables = np.concatenate(poses), features.astype(np.float32)
    layout = replace(layout, least_clearances=np.min(lowest, axis=0)) if lowest else layout
    return MotionDatabase(prepared[0].fps, tuple(takes), layout, space, *tables, start, prepared[0].unit)


def lead_frames(clip: Clip) -> int:
    """The frames before the performance: a calibration pose, and the ringing after it."""
    performance = drop_calibration(clip)
    return len(clip) - len(performance) + settling_frames(performance)


def _long_enough(clips: list[Clip], leads: list[int]) -> list[tuple[int, int, Clip]]:
    """The stretches that were tracked, each with its clip's index and its first frame there."""
    parts = []
    for index, (clip, lead) in enumerate(zip(clips, leads, strict=True)):
        ends = [lead, *(frame for gap in clip.lost for frame in gap), len(clip)]
        parts += [(index, start, clip[start:stop]) for start, stop in zip(ends[::2], ends[1::2], strict=True)]
    usable = [part for part in parts if part[2].seconds >= SHORTEST_TAKE_SECONDS and len(part[2]) > 3]
    if not usable:
        longest = max((part[2] for part in parts), key=lambda clip: clip.seconds)
        raise LoomError(
            f"{longest.name}: {longest.seconds:.2f} s is too short to learn from. "
            f"Give at least {SHORTEST_TAKE_SECONDS:g} s of motion; 20 s or more works best."
        )
    for index in sorted(set(range(len(clips))) - {part[0] for part in usable}):
        notice(f"{clips[index].name}: left out, because it is under {SHORTEST_TAKE_SECONDS:g} s long.")
    if (seconds := sum(clip.seconds for _, _, clip in usable)) < _SHORT_TOTAL_SECONDS:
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
