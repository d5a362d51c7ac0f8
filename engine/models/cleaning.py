"""Clean Up: each of its steps in turn, on any kind of take, and a record of what each changed."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Flags
from ..body.body import study_body
from ..body.character import Character
from ..body.figure import Stand
from ..capture.markers import as_body, marker_names
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.labels import Label
from ..motion.skeleton import is_marker_body
from ..postprocess.cleaning.jitter import remove_jitter
from ..postprocess.cleaning.marker_feet import lock_marker_feet
from ..postprocess.cleaning.planting import plant
from ..postprocess.cleaning.spikes import find_spikes, mend
from ..postprocess.cleaning.tracks import points_of, size_of, tracks_of, with_tracks
from ..reporting import notice
from .settings import CleanSettings

SPIKE, JITTER, SLIDING, FLOOR, BROKEN, REMADE = "spike", "jitter", "sliding", "off the floor", "broken", "remade"
# The least jumps that are spikes: between quaternions (6 degrees), in body sizes, and in a channel's range.
_LEAST_TURN, _LEAST_SHIFT, _LEAST_CHANGE = 0.05, 0.02, 0.25
# In sizes, the least that is worth reporting: of jitter, of sliding in a second, and of height.
_NOTED_JITTER, _NOTED_SLIDE, _NOTED_HEIGHT = 0.002, 0.03, 0.008
_JOINED_SECONDS = 0.5


@dataclass
class Cleaner:
    """It holds the take as it is so far."""

    clip: Clip
    settings: CleanSettings
    stand: Stand | None = None
    changes: list[Label] = field(default_factory=list)
    noise: float = 0.0  # how far its points jittered, in sizes

    def mend_tracks(self) -> None:
        how = self.settings
        if how.mend_spikes and how.spike_strength:
            self._mend_spikes(how.spike_strength)
        if how.remove_jitter and how.jitter_strength:
            before = self.clip
            self.clip = with_tracks(
                before, [remove_jitter(own, before.fps, how.jitter_strength) for own in tracks_of(before)]
            )
            stride = max(round(before.fps / 15), 1)
            moved = rotations.length(points_of(self.clip[::stride]) - points_of(before[::stride])).mean(1) / size_of(
                before
            )
            self.noise = float(np.median(moved))
            self.note(JITTER, curves.smooth(moved, 5).repeat(stride)[: len(before)] > _NOTED_JITTER)
            if how.mend_spikes and how.spike_strength and self.noise > _NOTED_JITTER:
                self._mend_spikes(2 * how.spike_strength)  # the jitter hid the smaller ones

    def plant_feet(self) -> None:
        how, clip = self.settings, self.clip
        locking, flooring = how.lock_feet * how.lock_strength, how.keep_on_floor * how.floor_strength
        if marker_names(clip) and locking:
            ground = study_body([as_body(clip)], how.up_axis).ground
            if locked := lock_marker_feet(clip, ground, locking, self.noise):
                self.clip = locked[0]
                self.note(SLIDING, locked[1] > _NOTED_SLIDE)
        if clip.skeleton is None or is_marker_body(clip.skeleton) or not (locking or flooring) or len(clip) < 8:
            return
        if not (character := Character.of(clip, how.up_axis, self.stand)).figure.legs:
            notice(f"{clip.name}: no legs were found, so no feet were planted. Mark its feet if it has any.")
            return
        planted = plant(character, clip, locking, flooring, how.floor, self.noise, how.add_travel)
        if planted.on_the_spot:
            notice(f"{clip.name} walks on the spot, so its feet were left to slide. Add Travel would move it on.")
        self.clip = planted.clip
        self.note(SLIDING, planted.slid > _NOTED_SLIDE)
        self.note(FLOOR, planted.off_floor > _NOTED_HEIGHT)

    def note(self, what: str, frames: Flags) -> None:
        """Stretches that are close together count as one."""
        spans: list[list[int]] = []
        for start, stop in curves.runs(frames):
            start = spans.pop()[0] if spans and start - spans[-1][1] < _JOINED_SECONDS * self.clip.fps else start
            spans.append([start, stop])
        self.changes += [
            Label(self.clip.name, what, start / self.clip.fps, stop / self.clip.fps) for start, stop in spans
        ]

    def _mend_spikes(self, strength: float) -> None:
        clip, tracks, size = self.clip, tracks_of(self.clip), size_of(self.clip)
        joints, markers = clip.skeleton.names if clip.skeleton else (), marker_names(clip)
        kinds = [(joints, _LEAST_TURN), (joints, _LEAST_SHIFT * size)] * bool(joints)
        kinds += [
            (markers, _LEAST_SHIFT * size)
            if markers
            else (clip.channel_names, _LEAST_CHANGE * np.ptp(clip.channels, axis=0))
        ]
        for index, (own, (names, least)) in enumerate(zip(tracks, kinds, strict=True)):
            turning = own.shape[2] == 4
            spikes = find_spikes(own, least / strength, clip.fps, turning) if own.size else []
            # A face's channel can rise and fall within a few frames, as in a blink.
            spikes = [each for each in spikes if own.shape[2] > 1 or each.stop - each.start == 1]
            tracks[index] = mend(own, spikes, clip.fps, turning) if spikes else own
            for each in spikes:
                self.changes.append(
                    Label(clip.name, f"{SPIKE} in {names[each.track]}", each.start / clip.fps, each.stop / clip.fps)
                )
        self.clip = with_tracks(clip, tracks)


def cleaned(clip: Clip, settings: CleanSettings) -> Clip:
    """With no model and no loop."""
    cleaner = Cleaner(clip, settings)
    cleaner.mend_tracks()
    cleaner.plant_feet()
    return replace(cleaner.clip, changes=tuple(cleaner.changes))


def summarise_changes(changes: tuple[Label, ...]) -> str:
    spikes = sum(change.label.startswith(SPIKE) for change in changes)
    parts = [f"mended {spikes} {'spike' if spikes == 1 else 'spikes'}"] * bool(spikes)
    verbs = {JITTER: "removed jitter", SLIDING: "locked the feet", FLOOR: "put soles on the floor", REMADE: "remade"}
    for what, words in (verbs | {BROKEN: "found it broken"}).items():
        if seconds := sum(change.end - change.start for change in changes if change.label == what):
            parts.append(f"{words} {'' if what == REMADE else 'for '}{seconds:.1f} s")
    return ", ".join(parts) or "found nothing to mend"
