"""How like the takes a result's positions and speeds are spread (Bettinger and Cootes 2004, section 5)."""

from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..capture.markers import as_body
from ..maths.pca import fit_pca
from ..models.database import MotionDatabase
from ..motion.clip import Clip, concatenate
from ..motion.hierarchy import reparent

Overlap = tuple[float, float]  # the mean over pairs of dimensions, and its standard error


def overlap(reference: Floats, made: Floats) -> Overlap:
    """The Bhattacharyya overlap of two-dimensional histograms, whose bins follow Scott's rule (equation 4)."""
    widths = 3.5 * np.maximum(reference.std(0), 1e-12) * len(reference) ** (-1 / 3)
    bins = np.floor((np.vstack([reference, made]) - reference.min(0)) / widths).astype(int)
    values = []
    for pair in combinations(range(bins.shape[1]), min(2, bins.shape[1])):
        cells = np.unique(bins[:, list(pair)], axis=0, return_inverse=True)[1].ravel()
        counts = [np.bincount(own, minlength=cells.max() + 1) / len(own) for own in np.split(cells, [len(reference)])]
        values.append(np.sqrt(counts[0] * counts[1]).sum())
    return float(np.mean(values)), float(np.std(values, ddof=1) / np.sqrt(len(values))) if len(values) > 1 else 0.0


def compare(database: MotionDatabase, sources: list[Clip], made: Clip, components: int = 6) -> tuple[Overlap, Overlap]:
    """For position and for speed, on the takes' first principal components. The sources are at the database's rate."""
    body = database.layout.body
    made = reparent(as_body(made, body.skeleton), body.skeleton) if body else made
    tables = [database.space.measure(body, clip)[0] if body else clip.channels for clip in (*sources, made)]
    axes = fit_pca(np.concatenate(tables[:-1]))
    *theirs, ours = (axes.project(table)[:, :components] for table in tables)
    speeds = np.concatenate([np.diff(each, axis=0) for each in theirs]), np.diff(ours, axis=0)
    return overlap(np.concatenate(theirs), ours), overlap(*speeds)


def random_chunks(sources: list[Clip], seconds: float, seed: int) -> Clip:
    """One-second pieces of the takes, end to end: a baseline that learns nothing, and jumps at every cut."""
    whole, size = concatenate(sources), round(sources[0].fps)
    starts = np.random.default_rng(seed).integers(0, max(len(whole) - size, 1), int(seconds) + 1)
    return whole[np.minimum(starts[:, None] + np.arange(size), len(whole) - 1).ravel()]


def table(results: dict[str, tuple[Overlap, Overlap]]) -> str:
    lines = [f"{'Overlap with the takes':<30}{'position':>16}{'speed':>16}"]
    for name, both in results.items():
        lines.append(f"{name:<30}" + "".join(f"{f'{mean:.3f} +- {error:.3f}':>16}" for mean, error in both))
    return "\n".join(lines)
