"""Error against the number of key poses, for the four variants of Reng et al. 2005, figure 7."""

from itertools import islice
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..models.gestures.key_poses import Gesture
from ..plots.figures import new_figure, save_figure

EVEN, BEST = "evenly spaced", "density, optimised"
_VARIANTS = {"plain": (False, False), "density": (True, False), "optimised": (False, True), BEST: (True, True)}
_LINES = ("-", "--", "-.", ":", "-")


def evaluate_key_poses(gestures: list[Gesture], most: int) -> dict[str, Floats]:
    """For each variant, (gestures, counts from 2 to `most`) summed squared errors, in square cm on a person."""
    if not 3 <= most <= (shortest := min(len(gesture.mean) for gesture in gestures)):
        raise LoomError(f"the shortest gesture has {shortest} frames. Give a count from 3 to that.")
    keys = {name: [list(islice(each.choices(*how), most - 1)) for each in gestures] for name, how in _VARIANTS.items()}
    for name, (use_density, optimise) in _VARIANTS.items():
        if optimise:
            keys[name] = [
                [each.polished(k, use_density) for k in own] for each, own in zip(gestures, keys[name], strict=True)
            ]
    keys[EVEN] = [[gesture.evenly(count) for count in range(2, most + 1)] for gesture in gestures]
    return {name: np.array([[(k.errors**2).sum() for k in own] for own in every]) for name, every in keys.items()}


def table(errors: dict[str, Floats]) -> str:
    lines = ["Summed squared error, over that of evenly spaced keys", "keys" + "".join(f"{n:>20}" for n in _VARIANTS)]
    for column in range(1, errors[EVEN].shape[1]):
        shares = (np.mean(errors[name][:, column] / np.maximum(errors[EVEN][:, column], 1e-12)) for name in _VARIANTS)
        lines.append(f"{column + 2:>4}" + "".join(f"{share:20.2f}" for share in shares))
    return "\n".join(lines)


def plot(errors: dict[str, Floats], path: Path) -> None:
    figure = new_figure(7, 4.5)
    axes = figure.subplots()
    for (name, values), line in zip(errors.items(), _LINES, strict=True):
        colour = {"color": "#b9bdc6"} if name == EVEN else {}
        axes.semilogy(np.arange(values.shape[1]) + 2, values.mean(0) + 1e-9, line, label=name, **colour)
    axes.set(xlabel="key poses, with the two ends", ylabel="summed squared error, in square cm")
    axes.legend()
    save_figure(figure, path)
