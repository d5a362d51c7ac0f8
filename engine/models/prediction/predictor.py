"""The streaming predictor. A prediction from a whole take is the same thing, pushed all at once."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import LoomError
from ...motion.clip import Clip
from ...postprocess.pipeline import postprocess
from ...reporting import notice
from ...retarget.fitting import Fit
from ..adaptation import Adapter
from ..behaviour import BehaviourModel
from ..settings import UNFAMILIAR_BELOW, PredictSettings
from .forecaster import Forecaster, Moment
from .observer import Observer
from .recognition import Recognition, recogniser_for

_RUN_OUT_SECONDS = 0.15  # made past the end, so that the last frame is finished like any other


class Predictor:
    """Push frames as they come, and ask for the future at any time."""

    def __init__(
        self,
        model: BehaviourModel,
        forecaster: Forecaster,
        threshold: float,
        bone_map: Mapping[str, str] | None = None,
        *,
        recognise: bool = True,
    ) -> None:
        """With no `recognise`, the grammar, the moves and the beat have no say, which shows what they add."""
        self._database, self._forecaster, self._bone_map = model.database, forecaster, bone_map
        self._recogniser = recogniser_for(model, threshold) if recognise else None
        self._seen: tuple[Adapter, Observer, Clip] | None = None  # with the latest frame, as it was given
        self._moment: Moment | None = None

    def push(self, frames: Clip) -> None:
        """Add one frame or many. They follow on from the last, at the same rate and on the same skeleton."""
        if not len(frames):
            return
        if self._seen:
            adapter, observer, _ = self._seen
            observer.push(adapter.to_model(frames))
        else:
            adapter = Adapter(self._database, frames, self._bone_map)
            observer = Observer(self._database, self._forecaster, self._recogniser, adapter.to_model(frames))
        self._seen, self._moment = (adapter, observer, frames[np.array([-1])]), None

    def predict(
        self, seconds: float = 2.0, mode: str = "likely", seed: int = 0, *, plant_feet: bool = True, **more: Any
    ) -> Clip:
        """The future only, from one frame after the last pushed, at that rate and in that world space."""
        settings = PredictSettings(seconds=seconds, mode=mode, seed=seed, plant_feet=plant_feet, **more)
        moment = self._present()
        assert self._seen is not None
        adapter, observer, last = self._seen
        layout, fps = self._database.layout, last.fps
        frames = max(round(settings.seconds * fps), 1)
        times = 1 + self._database.fps / fps * np.arange(frames + 2 + round(_RUN_OUT_SECONDS * fps))
        poses = layout.retime(self._forecaster.forecast(moment, int(times[-1]) + 1, mode, settings.seed), times)
        future = postprocess(poses, layout, fps, observer.stream.placement, plant_feet=plant_feet, pinned=True)
        return adapter.from_model(future[1 : frames + 1], last, observer.stream.latest)

    @property
    def familiarity(self) -> float:
        """How like the takes the last 1.5 s are, from 0 to 1. Under 0.5, predictions are guesses."""
        return self._forecaster.familiarity(self._present())

    @property
    def recognition(self) -> Recognition:
        """Where the model takes the motion to be, after the last frame that was pushed."""
        moment, forecaster = self._present(), self._forecaster
        found = self._recogniser.recognition() if self._recogniser else Recognition(())
        if forecaster.bouts and moment.bouts:
            move = int(moment.bouts.costs.argmin())
            seconds = float(moment.bouts.ages[move] / self._database.fps)
            found = replace(found, move=forecaster.bouts.repertoire.names[move], move_seconds=seconds)
        if forecaster.pulse and moment.pulse is not None:
            found = replace(found, tempo=60 * forecaster.pulse.rate(moment.pulse) * forecaster.pulse.rhythm.beats)
        return found

    @property
    def fit(self) -> Fit | None:
        """How the model's skeleton lies on that of the frames, where the two differ."""
        return self._seen[0].fit if self._seen else None

    def alternatives(self, count: int, mode: str = "likely", seed: int = 0, **settings: Any) -> Iterator[Clip]:
        """A future in the chosen mode, and then sampled ones on the following seeds. `settings` are `predict`'s."""
        for index in range(count):
            yield self.predict(mode="sample" if index else mode, seed=seed + index, **settings)

    def warn_if_unfamiliar(self) -> None:
        if self.familiarity < UNFAMILIAR_BELOW and self._seen:
            name = self._seen[2].name
            notice(f"{name}: this motion is unlike anything that the model learned, so its future is a guess.")

    def _present(self) -> Moment:
        if self._seen is None or self._seen[1].stream.pushed < 2:
            cause = f"{self._seen[2].name}: a single frame shows" if self._seen else "with no frames there is"
            raise LoomError(f"{cause} no motion to continue. Give at least two frames; 1.5 s works best.")
        if self._moment is None:
            self._moment = self._seen[1].moment()
        return self._moment
