"""The prediction experiment of Galata et al. 2001 (section 3.2.3, equation 9, figures 4 and 10).

The paper's predictors are run as it describes them: from the recognised prototype, through prototypes. Motion
Loom's own modes, which start from the observed pose, are measured beside them, with and without the grammar.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints
from ..capture.calibration import settling_frames
from ..errors import LoomError
from ..maths import curves
from ..maths.walk import Transitions, connected, draw_walks, plan_routes
from ..models.adaptation import Adapter
from ..models.database import MotionDatabase, build_database
from ..models.prediction.forecaster import Forecaster
from ..models.prediction.predictor import Predictor
from ..models.prediction.recognition import DEFAULT_THRESHOLD, PrototypeRecogniser, StructuredRecogniser
from ..models.prototypes import PrototypeModel, Timing, learn_prototypes
from ..models.settings import LearnSettings
from ..models.structured.learning import learn_structured
from ..models.structured.model import StructuredModel
from ..motion.clip import Clip
from ..motion.resampling import resample
from ..plots.figures import new_figure, save_figure
from ..reporting import Progress, no_progress

_PAPER_EPSILON = 1e-4
_FIRST_FRAME = 3
_COLUMNS = (1, 5, 10, 20, 30, 50, 70, 120)
_FAR_SECONDS = 4.0
_BEST_OF = "Predict, best of five"
# For a test take and some of its frames: at each, (predictions, frames ahead, dimensions) configurations.
_Method = Callable[[Clip, range], Iterator[Floats]]


@dataclass(frozen=True, eq=False)
class Errors:
    """In hundredths of a body size, for 1, 2, ... frames ahead."""

    means: Floats
    deviations: Floats  # the mean absolute deviation between frames


def evaluate_prediction(
    train: list[Clip],
    test: list[Clip],
    ahead: int | None = 70,
    samples: int = 50,
    stride: int = 1,
    progress: Progress = no_progress,
) -> dict[str, Errors]:
    """With no number of frames `ahead`, it looks 4 s ahead, or as far as the test takes allow."""
    if not ((ahead is None or 1 <= ahead <= 1000) and 1 <= samples <= 1000 and stride >= 1):
        raise LoomError("frames ahead and samples must be from 1 to 1000, and the stride 1 or more.")
    progress(0.0, "Learning")
    database, rng = build_database(train, LearnSettings()), np.random.default_rng(0)
    test = [resample(Adapter(database, c).to_model(c[settling_frames(c) :]), database.fps) for c in test]
    ahead = ahead or max(min(database.frames_in(_FAR_SECONDS), max(map(len, test)) - _FIRST_FRAME - 1), 1)
    if max(map(len, test)) <= ahead + _FIRST_FRAME:
        raise LoomError(
            f"{test[0].name}: too short to test {ahead} frames ahead. Give a longer take, or look less far."
        )

    def over_prototypes(memory: int) -> _Method:
        model = learn_prototypes(database, LearnSettings(memory=memory, epsilon=_PAPER_EPSILON), no_progress)
        return _prototype_method(model, ahead, samples, rng)

    # The paper's models all get the paper's threshold. Predict is measured as it is used, with every default.
    structured = learn_structured(database, LearnSettings(memory=20, epsilon=_PAPER_EPSILON), no_progress)
    usual = learn_structured(database, LearnSettings(), no_progress)
    forecaster = Forecaster(usual)
    methods: dict[str, _Method] = {
        "holding the pose": lambda clip, frames: iter(_configurations(database, clip)[frames, None, None]),
        "first-order Markov": over_prototypes(1),
        "VLMM, memory 5": over_prototypes(5),
        "VLMM, memory 20": over_prototypes(20),
        "structured": _structured_method(structured, ahead, samples, rng),
        "Predict, likely": _own_method(usual, forecaster, ahead, "likely"),
        "likely, no grammar": _own_method(usual, forecaster, ahead, "likely", recognise=False),
        "Predict, mean": _own_method(usual, forecaster, ahead, "mean"),
        "mean, no grammar": _own_method(usual, forecaster, ahead, "mean", recognise=False),
        _BEST_OF: _own_method(usual, forecaster, ahead, "likely", count=5),
    }
    found = {}
    for name, method in methods.items():
        rows = []
        for number, clip in enumerate(test):
            truth, frames = _configurations(database, clip), range(_FIRST_FRAME, len(clip) - 1, stride)
            for frame, predicted in zip(frames, method(clip, frames), strict=True):
                progress((len(found) + (number + frame / len(clip)) / len(test)) / len(methods), name)
                future = truth[frame + 1 : frame + 1 + ahead]
                errors = 100 * np.linalg.norm(predicted[:, : len(future)] - future, axis=-1)
                errors = errors[errors.sum(1).argmin()] if name == _BEST_OF else errors.mean(0)
                rows.append(np.append(errors, np.full(ahead - len(future), np.nan)))
        means = np.nanmean(rows, axis=0)
        found[name] = Errors(means, np.nanmean(np.abs(np.array(rows) - means), axis=0))
    return found


def _configurations(database: MotionDatabase, clip: Clip) -> Floats:
    return database.space.measure(database.layout.body, clip)[0]


def _through(database: MotionDatabase, timing: Timing, paths: Ints, ahead: int) -> Floats:
    """The configurations, frame by frame, along (predictions, steps) paths of prototypes."""
    knots = np.cumsum(timing.seconds(paths[:, :-1], paths[:, 1:]), axis=1)
    knots, times = np.insert(knots, 0, 0, axis=1), np.arange(1, ahead + 1) / database.fps
    return curves.hermite(knots, timing.configurations[paths], timing.derivatives[paths], times).astype(np.float32)


def _prototype_method(model: PrototypeModel, ahead: int, samples: int, rng: np.random.Generator) -> _Method:
    database, timing = model.database, Timing(model.database, model.prototypes)

    def predictions(clip: Clip, frames: range) -> Iterator[Floats]:
        recogniser = PrototypeRecogniser(model)
        for frame, features in enumerate(database.space.features(database.layout.body, clip)):
            recogniser.observe(features)
            if frame in frames:
                pairs = model.transitions.pairs[draw_walks(model.routes, recogniser.state, samples, ahead, rng)]
                paths = np.column_stack([pairs[:, 0, 0], pairs[..., 1]])
                yield database.space.configurations.rebuild(_through(database, timing, paths, ahead))

    return predictions


def _structured_method(model: StructuredModel, ahead: int, samples: int, rng: np.random.Generator) -> _Method:
    """The rest of the recognised template, and then templates drawn by equation 12."""
    database, timing = model.database, Timing(model.database, model.prototypes)
    keys = model.prototypes[: model.key_count]
    pairs, counts = connected(model.transitions.pairs, model.transitions.counts, keys, keys)
    routes = plan_routes(model.vlmm, Transitions(pairs, counts, np.ones(len(pairs))))

    @cache
    def choices(behaviour: int) -> list[tuple[int, ...]]:
        """Where a take ends, the grammar goes on to a key that no behaviour leads to, and so straight there."""
        own = model.instance_templates[model.stretches.kinds == behaviour].tolist()
        return [model.templates[each] for each in own] or [tuple(pairs[behaviour].tolist())]

    def path(begun: tuple[int, ...], behaviours: list[int], luck: list[float]) -> list[int]:
        steps = list(begun)
        for behaviour, draw in zip(behaviours, luck, strict=True):
            template = choices(behaviour)[int(draw * len(choices(behaviour)))]
            steps += template[template[0] == steps[-1] :]
            if len(steps) > ahead:
                break
        return (steps + steps[-1:] * ahead)[: ahead + 1]

    def predictions(clip: Clip, frames: range) -> Iterator[Floats]:
        recogniser = StructuredRecogniser(model, DEFAULT_THRESHOLD)
        for frame, features in enumerate(database.space.features(database.layout.body, clip)):
            recogniser.observe(features)
            if frame in frames and (located := recogniser.located()):
                state, template, position, _ = located
                state = model.vlmm.after(state, int(model.transitions.pairs[model.template_behaviours[template], 1]))
                walks = draw_walks(routes, state, samples, ahead // 2 + 1, rng)
                draws = zip(walks.tolist(), rng.random(walks.shape).tolist(), strict=True)
                paths = np.array([path(model.templates[template][position:], *draw) for draw in draws])
                yield database.space.configurations.rebuild(_through(database, timing, paths, ahead))

    return predictions


def _own_method(
    model: StructuredModel, forecaster: Forecaster, ahead: int, mode: str, count: int = 1, recognise: bool = True
) -> _Method:
    def predictions(clip: Clip, frames: range) -> Iterator[Floats]:
        predictor, pushed = Predictor(model, forecaster, DEFAULT_THRESHOLD, recognise=recognise), 0
        for frame in frames:
            predictor.push(clip[pushed : (pushed := frame + 1)])
            futures = predictor.alternatives(count, mode, seconds=ahead / clip.fps)
            yield np.array([_configurations(model.database, future) for future in futures])

    return predictions


def table(errors: dict[str, Errors]) -> str:
    ahead = len(next(iter(errors.values())).means)
    columns = sorted({*(column for column in _COLUMNS if column < ahead), ahead})
    lines = ["Mean error, in hundredths of a body size", f"{'frames ahead':<22}" + "".join(f"{c:7}" for c in columns)]
    lines += [f"{name:<22}" + "".join(f"{e.means[c - 1]:7.1f}" for c in columns) for name, e in errors.items()]
    return "\n".join(lines)


def plot(errors: dict[str, Errors], path: Path) -> None:
    figure = new_figure(8, 4.5)
    axes = figure.subplots()
    for index, (name, each) in enumerate(errors.items()):
        frames, style = (
            np.arange(1, len(each.means) + 1),
            "--" if name.startswith("Predict") else ":" if "no grammar" in name else "-",
        )
        bars = {"errorevery": (index, 2 * len(errors)), "elinewidth": 0.6, "capsize": 2}
        axes.errorbar(frames, each.means, each.deviations, linestyle=style, label=name, **bars)
    axes.set(xlabel="frames ahead", ylabel="mean error, in hundredths of a body size", ylim=(0, None))
    axes.set_title("Bars are the mean absolute deviation", loc="right", fontsize=8)
    figure.legend(loc="outside right center", frameon=False)
    save_figure(figure, path)
