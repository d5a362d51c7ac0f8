"""Where a performance can go from each frame of the takes: on, or over to a like moment."""

from functools import cached_property, lru_cache

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...maths import curves
from ...maths.neighbours import best_matches, squared_distances
from ...motion.kinematics import forward
from ...postprocess.stride_warping import on_course
from ..behaviour import BehaviourModel
from ..database import Take

_HOP_SECONDS, _FREE_HOP_SECONDS = 1 / 6, 0.4
_CHOICES, _FEW_FRAMES = 20, 1500
_HOPS_AHEAD = 3
_MOST_TARGETS = 12_000
_NEAR_SECONDS = 0.4  # a jump within this would only stall or hurry the take
# The unit of cost is a join of the usual width.
_JUMP, _GLITCH, _CHANGE = 1.0, 3.0, 2.0
_STRAIN = 2.0
_PHASE, _LEAST_SWING = 0.9, 0.03  # the weight of a step's phase; sizes, under which a clip has no phase to speak of
_LEAD_IN = 2  # frames: a take's very first ones have only a guess at their velocity
_STRAIGHT = 0.1  # radians a second


class MotionGraph:
    """Jumps are found when first asked for, so the work follows the search and not the size of the takes."""

    def __init__(
        self,
        model: BehaviourModel,
        features: Floats | None = None,
        pinned: bool = False,
        free: bool = False,
        round_: int = 0,
        on_the_floor: bool = False,
    ) -> None:
        """Moments are compared on `features`, or else as the model compares them.

        Game clips keep to their own courses, unless the result is `pinned` to poses that know nothing of those. A
        `free` result has nowhere to be, and is searched in longer hops. Takes that were evened out to one tempo
        repeat every `round_` frames, which the hop then divides. One that stays `on_the_floor` uses no scenery.
        """
        database = self.database = model.database
        self.repertoire, self._features = model.repertoire, database.features if features is None else features
        self.hop = min(
            database.frames_in(_FREE_HOP_SECONDS if free else _HOP_SECONDS),
            max(take.stop - take.start for take in database.takes) // 3,
        )
        if round_:
            self.hop = min(
                (n for n in range(2, round_ + 1) if round_ % n == 0), key=lambda n: abs(np.log(n / self.hop))
            )
        self._round, self.lasts = round_, np.array([take.stop - 1 for take in database.takes])[database.take_indices]
        self._periods = np.array([take.period for take in database.takes])[database.take_indices]
        self._rounds = np.array([take.start + _LEAD_IN for take in database.takes])[database.take_indices]
        frames, self.cyclic = np.arange(len(database)), self._periods > 0
        self.open = np.where(self.cyclic, frames < self._rounds + self._periods, frames + self.hop <= self.lasts)
        if on_the_floor:
            self.open &= ~curves.dilate(database.scenery, self.hop)
        self.weights = self.repertoire.weights[self.repertoire.by_frame] if self.repertoire else np.ones(len(database))
        # Landing on every second or third frame finds a free result's joins in a fraction of the time.
        spacings = range(1, min(1 + len(database) // _FEW_FRAMES, 3) + 1) if free and not round_ else [1]
        self.landings = frames % max(each for each in spacings if self.hop % each == 0) == 0
        self._choices = _CHOICES // 2 if free else _CHOICES
        self.stature = database.layout.body.stature if database.layout.body else 1.0
        self.on_course = len(database.sways) > 0 and not pinned
        gaits = [self.on_course and take.speed > 0 and abs(take.turn_rate) < _STRAIGHT for take in database.takes]
        self.steady = np.array(gaits)[database.take_indices]  # the frames of gaits that go straight, at one speed
        self.postures: dict[Take, Floats] = {}  # kept for `performing`
        self._jumps: dict[bytes, tuple[Ints, Floats, Flags]] = {}
        self._targets: dict[bytes, tuple[Ints, Floats]] = {}
        self.glitches = _GLITCH * curves.dilate(database.glitches, self.hop) * ~self.cyclic

    def wrapped(self, frames: Ints, within: Ints | int) -> Ints:
        """Frames that have run on from those `within` a cycle, brought back to its first round."""
        periods, firsts = self._periods[within], self._rounds[within]
        return np.where((periods > 0) & (frames >= firsts), firsts + (frames - firsts) % np.maximum(periods, 1), frames)

    @cached_property
    def poses(self) -> Floats:
        database = self.database
        if not self.on_course:
            return database.poses
        tables = ((database.poses[take.frames], database.sways[take.frames]) for take in database.takes)
        return np.concatenate([on_course(*both, database.layout) if both[1].any() else both[0] for both in tables])

    @cached_property
    def middle(self) -> complex:
        """Of the legs' tops, in the ground frame."""
        layout = self.database.layout
        if layout.body is None or len(layout.body.legs) < 3:
            return 0j
        posture, hips = layout.posture(self.poses[:: 1 + len(self.poses) // 100]), layout.body.all_legs.hips
        points = forward(layout.body.skeleton, posture.turns, posture.translations, hips.tolist())[1]
        return complex(layout.body.ground.flatten(points[:, hips]).mean())

    @cached_property
    def paces(self) -> Floats:
        """Each frame's speed over the ground, less its sway, in statures a second."""
        return np.abs(self._velocities)

    @cached_property
    def bearings(self) -> Complexes:
        """The way that each frame is going, in its own ground frame. Where it stands, that is the usual way."""
        going = self.steady | (self.paces > 0.1)
        usual = self._velocities[self.steady][:1].sum() or self._velocities[going].sum()
        return np.exp(1j * np.angle(np.where(going, self._velocities, usual)))

    @cached_property
    def _velocities(self) -> Complexes:
        (places, headings), fps, found = self.track, self.database.fps, []
        for take in self.database.takes:
            steps = curves.steps(places[take.frames])
            steps = np.full(len(steps), steps.mean()) if self.steady[take.start] else curves.smooth(steps, 0.25 * fps)
            found.append(steps * np.exp(-1j * headings[take.frames]))
        return np.asarray(np.concatenate(found) * fps / self.stature, complex)

    @cached_property
    def track(self) -> tuple[Complexes, Floats]:
        """Each frame's place and heading. Only differences within a take mean anything."""
        if self.database.layout.body is None:
            return np.zeros(len(self.database), complex), np.zeros(len(self.database))
        return self.database.layout.travel(self.poses[:, self.database.layout.rates].astype(float)).track()

    def moves(self, frames: Ints, count: int) -> tuple[Complexes, Floats]:
        """How far each frame's take goes and turns in the next `count`, seen from that frame."""
        (places, headings), ends = self.track, np.minimum(frames + count, self.lasts[frames])
        return (places[ends] - places[frames]) * self._unturns[frames], headings[ends] - headings[frames]

    @cached_property
    def _unturns(self) -> Complexes:
        return np.exp(-1j * self.track[1])

    @cached_property
    def width(self) -> float:
        """That of the usual join."""
        frames, spread = np.flatnonzero(self.open), float(np.sqrt(self._features.var(0).sum()))
        if self.cyclic.any():
            return 0.25 * spread + 1e-9
        gaps = self._nearest(frames[:: max(1, len(frames) // 200)], self.open)[1][:, 2]
        return float(np.clip(1.5 * np.median(np.minimum(gaps, spread)), 0.15 * spread, 0.5 * spread)) + 1e-9

    @cached_property
    def _strain(self) -> Floats:
        """A join adds acceleration, which shows most where the performer's own is already at its sharpest."""
        sharp = curves.dilate(self.database.accelerations, 2) / max(
            np.quantile(self.database.accelerations, 0.99), 1e-9
        )
        return _STRAIN * np.minimum(sharp, 1) ** 4 * ~self.cyclic

    def join_costs(self, frames: Ints, entries: Ints) -> Floats:
        gaps = np.linalg.norm(self._features[entries] - self._features[frames], axis=-1)
        costs = (gaps / self.width) ** 2
        if self.cyclic.any():
            changes = _CHANGE + ((self._phases[entries] - self._phases[frames]) ** 2).sum(-1)
            costs = np.where(self._changes_clip(frames, entries), changes, costs)
        return np.where(entries == frames, 0, _JUMP + costs)

    @cached_property
    def _phases(self) -> Floats:
        """Which feet are down, and where each is in its step, whatever the length of that step."""
        database, layout, found = self.database, self.database.layout, []
        for take in database.takes:
            own = database.space.configuration(self._features[take.frames])
            swing = own - (own.mean(0) if take.period else curves.smooth(own, 0.4 * database.fps))
            parts = swing, np.gradient(swing, axis=0) * take.length / (2 * np.pi) if take.period else 0 * swing
            scale = max(float(np.sqrt((swing**2).sum(1).mean())), _LEAST_SWING)
            planted = curves.smooth(database.poses[take.frames, layout.columns["planted"]], 0.03 * database.fps)
            found.append(np.hstack([*(_PHASE * part / scale for part in parts), planted]))
        return np.concatenate(found).astype(np.float32)

    def _changes_clip(self, frames: Ints, entries: Ints) -> Flags:
        """Clips hold no transitions, so no two moments of them are alike. One is made where the steps agree."""
        return (self.cyclic[frames] | self.cyclic[entries]) & (self.lasts[frames] != self.lasts[entries])

    def options(self, frames: Ints, allowed: Flags) -> tuple[Ints, Floats]:
        """(frames, choices) `allowed` frames to play from, and what each costs. The first is to play on."""
        key = np.packbits(allowed).tobytes()
        if key not in self._jumps:  # of zeros, whose memory is not touched until it is used
            shape = len(allowed), self._choices + 1
            self._jumps[key] = np.zeros(shape, np.int32), np.zeros(shape, np.float32), np.zeros(len(allowed), bool)
        entries, costs, known = self._jumps[key]
        if len(new := frames[~known[frames]]):
            # The frames that those lead to will soon be asked for, and one larger batch is quicker than many.
            new, usable = (
                (new[:, None] + self.hop * np.arange(_HOPS_AHEAD)).ravel().clip(0, len(known) - 1),
                allowed & self.open,
            )
            new = np.unique(new[~known[new]])
            found, gaps = self._nearest(new, usable)
            entries[new] = np.column_stack([new, found])
            costs[new, 0] = np.where(usable[new], 0, np.inf)
            costs[new, 1:], known[new] = _JUMP + (gaps / self.width) ** 2 + self._strain[found], True
        return entries[frames], costs[frames]

    def _nearest(self, frames: Ints, usable: Flags) -> tuple[Ints, Floats]:
        """The nearest moment of each of the passes that come closest."""
        if (key := np.packbits(usable).tobytes()) not in self._targets:
            targets = np.flatnonzero(usable & self.landings if (usable & self.landings).any() else usable)
            targets = targets[:: -(-len(targets) // _MOST_TARGETS)]
            self._targets[key] = targets, self._features[targets]
        targets, features = self._targets[key]
        found, gaps = np.full((len(frames), self._choices), targets[0]), np.full((len(frames), self._choices), np.inf)
        count, near = min(self._choices, len(targets)), self.database.frames_in(_NEAR_SECONDS)
        apart = bool(self._round) and np.diff(targets).min(initial=self._round) > self.hop  # each is a pass of its own
        for rows, squares in squared_distances(self._features[frames], features):
            if self.cyclic.any():
                own = frames[rows, None]
                phases = np.concatenate(
                    [each for _, each in squared_distances(self._phases[frames[rows]], self._phases[targets])]
                )
                squares = np.where(self._changes_clip(own, targets), self.width**2 * (_CHANGE + phases), squares)
                squares += (self.cyclic[own] & (self.lasts[own] == self.lasts[targets])) * (9 * self.width) ** 2
            best, true = best_matches(squares, count, int(not apart), np.abs(targets - frames[rows, None]) < near)
            found[rows, :count] = targets[best]
            gaps[rows, :count] = np.sqrt(np.take_along_axis(squares, best, 1)) + ~true * self.database.space.spread
        return found, gaps


@lru_cache(maxsize=2)
def coarse_graph(
    model: BehaviourModel, pinned: bool = False, round_: int = 0, on_the_floor: bool = False
) -> MotionGraph:
    """One that is kept, with the jumps that it has found, for the many short searches of a crowd or a prediction."""
    return MotionGraph(model, pinned=pinned, free=True, round_=round_, on_the_floor=on_the_floor)
