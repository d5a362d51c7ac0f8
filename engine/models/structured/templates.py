"""Template sequences: the distinct ways in which one atomic behaviour is done (section 4.1)."""

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves, dtw
from ...maths.grouping import group_by_mean_distance
from ...maths.neighbours import nearest
from ..database import MotionDatabase

_MOST_CLUSTERED = 40  # the other instances are only matched, which keeps the time linear
_WIDTH_IN_SPREADS, _GREATEST_WIDTH = 0.45, 0.11


def template_width(database: MotionDatabase) -> float:
    """How far apart two performances of one template may be, in sizes."""
    return min(_WIDTH_IN_SPREADS * database.space.spread, _GREATEST_WIDTH)


def without_repeats(labels: Ints) -> Ints:
    return labels[np.diff(labels, prepend=-1) != 0]


def learn_templates(instances: list[Ints], prototypes: Floats, limit: float) -> tuple[list[Ints], Ints]:
    """Cluster sequences of prototypes by DTW, and merge each cluster by resampling, averaging and re-quantising.

    Returns the templates, and the template that each instance matches best.
    """
    if len(instances) == 1:
        return instances, np.zeros(1, int)
    paths = [prototypes[instance] for instance in instances]
    sampled = paths[:: -(-len(paths) // _MOST_CLUSTERED)]
    apart = np.concatenate([dtw.distances(path, sampled[row + 1 :]) for row, path in enumerate(sampled[:-1])])
    clusters = group_by_mean_distance(len(sampled), apart, limit)
    templates = [
        _merge([path for path, label in zip(sampled, clusters, strict=True) if label == cluster], prototypes)
        for cluster in np.unique(clusters)
    ]
    costs = np.array([dtw.distances(prototypes[template], paths) for template in templates])
    matched, labels = np.unique(costs.argmin(0), return_inverse=True)
    return [templates[index] for index in matched], labels


def _merge(paths: list[Floats], prototypes: Floats) -> Ints:
    count = max(len(path) for path in paths)
    mean = np.mean([curves.sample(path, np.linspace(0, len(path) - 1, count)) for path in paths], axis=0)
    return without_repeats(nearest(mean, prototypes)[0])
