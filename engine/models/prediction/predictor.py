"""The streaming predictor. A prediction from a whole take is the same thing, pushed all at once."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import LoomError, blaming
from ...finish.finishing import finish
from ...finish.fitting import Fit, plan_fit
from ...motion.clip import Clip, concatenate
from ...motion.ground import Placement
from ...motion.poses import in_ground_frame
from ...motion.resampling import sample
from ...reporting import notice
from ..behaviour import BehaviourModel
from ..settings import PredictSettings
from .forecaster import Forecaster, Moment
from .histories import HISTORY_SECONDS
from .recognition import DEFAULT_THRESHOLD, Recognition, recogniser_for

UNFAMILIAR_BELOW = 0.5
_KEPT_SECONDS = HISTORY_SECONDS + 0.3


class Predictor:
    """Push frames as they come, and ask for the future at any time. Its memory and its work a step are fixed."""

    def __init__(self, model: BehaviourModel, forecaster: Forecaster, threshold: float = DEFAULT_THRESHOLD) -> None:
        self._library, self._forecaster = model.library, forecaster
        self._recogniser = recogniser_for(model, threshold)
        self._fit: Fit | None = None
        self._last: Clip | None = None  # the latest frame, as it was given
        self._kept: Clip | None = None  # the latest frames, on the model's skeleton
        self._pushed = 0
        self._recognised = 0  # frames at the model's rate
        self._present: tuple[Moment, Placement] | None = None

    def push(self, frames: Clip) -> None:
        """Add one frame or many. They follow on from the last, at the same rate and on the same skeleton."""
        if not len(frames):
            return
        with blaming(frames.name):
            conformed = self._conform(frames)
        self._kept = conformed if self._kept is None else concatenate([self._kept, conformed])
        self._last, self._pushed, self._present = frames[np.array([-1])], self._pushed + len(frames), None
        keep = round(_KEPT_SECONDS * frames.fps) + 4
        if len(self._kept) > 2 * keep:
            self._recognise()
            self._kept = self._kept[np.arange(-keep, 0)]

    def predict(self, seconds: float = 2.0, mode: str = "likely", seed: int = 0, *, plant_feet: bool = True) -> Clip:
        """The future only, from one frame after the last pushed, at that rate and in that world space."""
        settings = PredictSettings(seconds=seconds, mode=mode, seed=seed, plant_feet=plant_feet)
        moment, placement = self._moment()
        assert self._kept is not None and self._last is not None
        layout, fps = self._library.layout, self._kept.fps
        frames, stride = max(round(settings.seconds * fps), 1), self._library.fps / fps
        # A little more is made than is asked for, so that the last frame is finished like any other.
        times = 1 + stride * np.arange(frames + 1 + round(0.15 * fps) + 1)
        poses = self._forecaster.forecast(moment, int(times[-1]) + 1, settings.mode, settings.seed)
        future = finish(layout.retime(poses, times), layout, fps, placement, plant_feet=plant_feet, pinned=True)
        return self._as_given(future[1 : frames + 1])

    @property
    def familiarity(self) -> float:
        """How like the takes the last 1.5 s are, from 0 to 1. Under 0.5, predictions are guesses."""
        return self._forecaster.familiarity(self._moment()[0])

    @property
    def recognition(self) -> Recognition:
        self._moment()
        return self._recogniser.recognition()

    def warn_if_unfamiliar(self) -> None:
        if self.familiarity < UNFAMILIAR_BELOW and self._last:
            notice(
                f"{self._last.name}: this motion is unlike anything that the model learned, so its future is a guess."
            )

    def _conform(self, frames: Clip) -> Clip:
        layout, last = self._library.layout, self._last
        if not all(np.isfinite(part).all() for part in (frames.rotations, frames.translations, frames.channels)):
            raise LoomError("it holds values that are not finite. Fill or cut those frames.")
        if (frames.skeleton is None) != (layout.body is None) or not {*layout.channel_names} <= {*frames.channel_names}:
            raise LoomError("it does not animate what the model does. Give a take like those that it learned from.")
        if last and (
            frames.fps != last.fps or (last.skeleton and frames.skeleton and not last.skeleton.same_as(frames.skeleton))
        ):
            raise LoomError("its rate or skeleton differs from the frames before it. Start a new predictor.")
        if last is None and layout.body and frames.skeleton and not frames.skeleton.same_as(layout.body.skeleton):
            with blaming("the model does not fit it"):
                self._fit = plan_fit(layout.body.skeleton, frames.skeleton)
        order = [frames.channel_names.index(name) for name in layout.channel_names]
        frames = replace(frames, channel_names=layout.channel_names, channels=frames.channels[:, order])
        if self._fit:
            return self._fit.transfer_back(frames)
        return replace(frames, skeleton=layout.body.skeleton if layout.body else None)

    def _as_given(self, future: Clip) -> Clip:
        """On the pushed skeleton. Whatever the model never saw move is held as it last was."""
        layout, kept, last = self._library.layout, self._kept, self._last
        assert kept is not None and last is not None
        if layout.body:
            legs = {joint for leg in layout.body.legs for joint in (leg.hip, leg.knee, leg.ankle)}
            joints = set(range(len(layout.body.skeleton)))
            unturned, unmoved = list(joints - {*layout.turning} - legs), list(joints - {*layout.sliding})
            future.rotations[:, unturned] = kept.rotations[-1, unturned]
            future.translations[:, unmoved] = kept.translations[-1, unmoved]
        if self._fit:
            future = self._fit.transfer(future)
            others = list(set(range(len(self._fit.target))) - set(self._fit.matched))
            future.rotations[:, others], future.translations[:, others] = (
                last.rotations[:, others],
                last.translations[:, others],
            )
        channels = np.repeat(last.channels, len(future), axis=0)
        channels[:, [last.channel_names.index(name) for name in layout.channel_names]] = future.channels
        return replace(
            future, skeleton=last.skeleton, channel_names=last.channel_names, channels=channels, name=last.name
        )

    def _moment(self) -> tuple[Moment, Placement]:
        if self._pushed < 2 or self._kept is None:
            name = self._last.name if self._last else "the take"
            raise LoomError(
                f"{name}: one frame or none shows no motion to continue. Give at least two; 1.5 s works best."
            )
        if self._present is None:
            library, back = self._library, self._forecaster.back
            body, stride = library.layout.body, self._kept.fps / library.fps
            count = min(int((len(self._kept) - 1) / stride + 1e-6), library.frames_in(HISTORY_SECONDS) + 1)
            recent = sample(self._kept, len(self._kept) - 1 - stride * np.arange(max(count, 1), -1, -1), library.fps)
            seen = in_ground_frame(body, recent) if body else None
            configurations, derivatives = library.space.measure(body, recent, seen)
            features = library.space.project(configurations, derivatives)
            self._recognise(features if stride == 1 else None)
            rebuilt = library.space.configurations.rebuild(library.space.configuration(features[-1]))
            poses = _extended_back(library.layout.encode(recent, seen), back + 1, library.layout.rates)
            moment = Moment(
                features, poses, float(np.linalg.norm(configurations[-1] - rebuilt)), self._recogniser.state
            )
            self._present = moment, body.placement(recent[-1:]) if body else Placement()
        return self._present

    def _recognise(self, latest: Floats | None = None) -> None:
        """Bring the recogniser up to date. `latest` are the newest frames' features, if they are at hand."""
        assert self._kept is not None
        library, stride = self._library, self._kept.fps / self._library.fps
        # A tick between two frames waits for the frame after those, so that it reads the same whenever it is read.
        settled = self._pushed - 1 - (abs(stride - round(stride)) > 1e-9)
        due = int(settled / stride + 1e-6) + 1 - max(self._recognised, 1)
        if due <= 0:
            return
        self._recognised = max(self._recognised, 1) + due
        if latest is None or due >= len(latest):
            times = stride * np.arange(self._recognised - due - 1, self._recognised) - (self._pushed - len(self._kept))
            latest = library.space.features(library.layout.body, sample(self._kept, times, library.fps))
        for features in latest[-due:]:
            self._recogniser.observe(features)


def _extended_back(poses: Floats, count: int, rates: slice) -> Floats:
    """The last `count` poses. Before a take began, it is taken to have been moving as it began."""
    missing = np.arange(count - len(poses), 0, -1)[:, None]
    change = poses[1] - poses[0]
    change[rates] = 0
    return np.concatenate([poses[0] - missing * change, poses[-count:]])
