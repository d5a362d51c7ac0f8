"""What a model learned, as a picture: its graph, its memory lengths, and where its parts lie in the takes."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Complexes
from ..errors import LoomError
from ..maths.walk import Transitions
from ..models.behaviour import BehaviourModel, GrammarModel
from ..models.methods import METHODS
from .figures import new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 40


def plot_model(model: BehaviourModel, method: str, path: Path) -> None:
    if not isinstance(model, GrammarModel):
        raise LoomError(f"the {method} method has no behaviour graph to draw. Leave out --plot.")
    node, stretch = METHODS[method].node, METHODS[method].stretch
    figure = new_figure(12, 8)
    axes = figure.subplot_mosaic([["graph", "memory"], ["graph", "takes"]], width_ratios=[1.5, 1])
    _draw_graph(axes["graph"], model.transitions, label_edges=method == "structured")
    axes["graph"].set_title(f"Behaviour graph: a dot is a {node}, and a thick arrow is taken often")

    lengths = np.bincount(model.vlmm.memory_lengths)
    axes["memory"].bar(np.arange(len(lengths)), lengths, color="#2b7bba")
    axes["memory"].set(title="Memory lengths", xlabel=f"{node}s remembered", ylabel="states")
    axes["memory"].locator_params(integer=True)

    _draw_takes(axes["takes"], model)
    axes["takes"].set(title=f"The takes, coloured by {stretch}", xlabel="seconds")
    save_figure(figure, path)


def _draw_graph(axes: "Axes", transitions: Transitions, label_edges: bool) -> None:
    from matplotlib.patches import Circle, FancyArrowPatch

    places = _lay_out(transitions)
    labelled = len(transitions.pairs) <= _MOST_LABELS
    for index, ((a, b), count) in enumerate(zip(transitions.pairs, transitions.counts, strict=True)):
        style = {"linewidth": 0.5 + 2.5 * count / transitions.counts.max(), "color": "#6c7280"}
        start, end = complex(places[a]), complex(places[b])
        middle = (start + end) / 2 - 0.09j * (end - start) if a != b else start + 0.09j
        if a == b:
            axes.add_patch(Circle((start.real, start.imag + 0.045), 0.045, fill=False, **style))
        else:
            ends = (start.real, start.imag), (end.real, end.imag)
            shape = {"connectionstyle": "arc3,rad=0.18", "arrowstyle": "-|>", "mutation_scale": 11}
            axes.add_patch(FancyArrowPatch(*ends, shrinkA=7, shrinkB=7, **shape, **style))
        if labelled and label_edges:  # the numbers that the markers in Blender carry
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axes.text(middle.real, middle.imag, str(index + 1), ha="center", va="center", fontsize=9, bbox=box)
    visits = np.bincount(transitions.pairs[:, 1], transitions.counts)
    axes.scatter(places.real, places.imag, 25 + 175 * visits / visits.max(), "#d9622b", zorder=3)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()


def _lay_out(transitions: Transitions) -> Complexes:
    """Stress majorisation, so that nodes lie as far apart as the steps between them."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import shortest_path

    count = int(transitions.pairs.max()) + 1
    graph = csr_matrix((np.ones(len(transitions.pairs)), tuple(transitions.pairs.T)), shape=(count, count))
    steps = shortest_path(graph, directed=False, unweighted=True)
    weights = 1 / np.where(steps > 0, steps, np.inf) ** 2
    places = np.exp(2j * np.pi * np.arange(count) / count) * steps.max()
    for _ in range(200 if 1 < count < 500 else 20 * (count > 1)):
        apart = places[:, None] - places
        wanted = places + steps * apart / np.maximum(np.abs(apart), 1e-9)
        places = (places + (weights * wanted).sum(1) / weights.sum(1)) / 2
    return (places - places.mean()) / max(np.abs(places - places.mean()).max(), 1e-9)


def _draw_takes(axes: "Axes", model: GrammarModel) -> None:
    from matplotlib import colormaps

    database, stretches = model.database, model.stretches
    rows = database.take_indices[stretches.starts]
    offsets = np.array([take.lead_seconds - take.start / database.fps for take in database.takes])[rows]
    seconds = (stretches.stops - stretches.starts) / database.fps
    colours = colormaps["tab20"](stretches.kinds % 20)
    axes.barh(rows, seconds, left=stretches.starts / database.fps + offsets, color=colours)
    shown = range(0, len(database.takes), -(-len(database.takes) // 15))
    axes.set_yticks(shown, [database.takes[row].name[-24:] for row in shown], fontsize=8, parse_math=False)
    axes.invert_yaxis()
