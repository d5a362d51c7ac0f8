"""Labels over time, as in Ramanan and Forsyth's figures 3 to 5."""

from pathlib import Path

from ..errors import LoomError
from ..motion.labels import Label, vocabulary
from .figures import new_figure, save_figure

_MOST_TAKES = 40


def plot_labels(labels: list[Label], lengths: dict[str, float], path: Path) -> None:
    """`lengths` are the takes' seconds, by name. A paler bar is a less certain one."""
    if len(lengths) > _MOST_TAKES:
        raise LoomError(f"{len(lengths)} takes do not fit in one picture. Give up to {_MOST_TAKES}.")
    words = vocabulary([labels])
    figure = new_figure(10, 0.4 + len(lengths) * (0.7 + 0.22 * max(len(words), 1)))
    for axes, (take, seconds) in zip(figure.subplots(len(lengths), squeeze=False)[:, 0], lengths.items(), strict=True):
        for label in (label for label in labels if label.take == take):
            row = words.index(label.label)
            look = {"color": f"C{row % 10}", "alpha": 0.25 + 0.75 * label.certainty}
            axes.barh(row, label.end - label.start, 0.7, label.start, **look)
        axes.set_yticks(range(len(words)), words, parse_math=False)
        axes.set(xlim=(0, seconds), ylim=(max(len(words), 1) - 0.5, -0.5))
        axes.set_title(take, fontsize=10, parse_math=False)
    figure.supxlabel("seconds", fontsize=10)
    save_figure(figure, path)
