"""Error against the number of key poses, for the variants of Reng et al. 2005, figure 7, and for our own steps."""

from itertools import islice
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..models.gestures.key_poses import Gesture, KeyPoses
from ..plots.figures import new_figure, save_figure

EVEN = "evenly spaced"
_PAPERS = {"plain": (False, False), "density": (True, False), "optimised": (False, True), "both": (True, True)}
RELOCATED, FITTED = "relocated", "with handles"  # the two steps that are not the paper's, each on top of the last
_LINES = ("-", "--", "-.", ":", "-", "-", "-")
Chosen = dict[str, list[list[KeyPoses]]]  # by variant, gesture and count


def choose_every_way(gestures: list[Gesture], most: int) -> Chosen:
    """With each count from 2 to `most`."""
    if not 3 <= most <= (shortest := min(len(gesture.mean) for gesture in gestures)):
        raise LoomError(f"the shortest gesture has {shortest} frames. Give a count from 3 to that.")
    keys = {name: [list(islice(each.choices(*how), most - 1)) for each in gestures] for name, how in _PAPERS.items()}
    keys[RELOCATED] = [list(map(each.polished, own)) for each, own in zip(gestures, keys["both"], strict=True)]
    keys[FITTED] = [list(map(each.with_handles, own)) for each, own in zip(gestures, keys[RELOCATED], strict=True)]
    return keys | {EVEN: [[gesture.evenly(count) for count in range(2, most + 1)] for gesture in gestures]}


def summed_errors(keys: Chosen) -> dict[str, Floats]:
    """For each variant, (gestures, counts) summed squared errors, in square cm on a person."""
    return {name: np.array([[(k.errors**2).sum() for k in own] for own in every]) for name, every in keys.items()}


def table(gestures: list[Gesture], keys: Chosen) -> str:
    """Density is meant to put keys where the repeats agree, so their spread there is given too."""
    errors, names = summed_errors(keys), [name for name in keys if name != EVEN]
    spreads = {
        name: np.array(
            [[g.spread[list(k.frames[1:-1])].sum() for k in own] for g, own in zip(gestures, every, strict=True)]
        )
        for name, every in keys.items()
    }
    lines = []
    for title, figures in (("The repeats' spread at the keys", spreads), ("Summed squared error", errors)):
        lines += [f"{title}, over that of evenly spaced keys", "keys" + "".join(f"{name:>14}" for name in names)]
        for column in range(1, errors[EVEN].shape[1]):
            shares = (np.mean(figures[name][:, column] / np.maximum(figures[EVEN][:, column], 1e-12)) for name in names)
            lines.append(f"{column + 2:>4}" + "".join(f"{share:14.2f}" for share in shares))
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
