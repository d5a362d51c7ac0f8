"""An annealed particle filter (Deutscher et al. 2000), as the 2008 paper's tracker has, around the inferred medoids.

A particle is a heading, and a draw from the Gaussian of how the takes' frames differ from their medoids.
"""

import numpy as np

from ...arrays import Floats, Ints
from ...reporting import Progress
from .medoids import Medoids, project
from .observations import Observations

_PARTICLES, _LAYERS = 200, 6
_NOISE = 0.02  # of a seen point, in sizes: the detector's error, and another person's proportions
_HEADING_SPREAD = 0.2
_SURVIVING = 0.4  # the share of the particles that each layer's weights keep in effect


def refine(
    medoids: Medoids,
    seen: Observations,
    pitch: float,
    chosen: Ints,
    headings: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """Each frame's poses and heading."""
    modes, points = medoids.point_modes, seen.points
    inverse, count = np.linalg.pinv(modes), len(modes) + 1
    found, particles = np.zeros((len(seen), count)), rng.standard_normal((_PARTICLES, count))
    powers = np.geomspace(1e-3, 1, 16)[:, None]
    for frame, medoid in enumerate(chosen.tolist()):
        progress(frame / len(seen), "Refining")
        base, half = medoids.around[medoid, 2], _PARTICLES // 2
        # Half go on from the last frame's poses, and half are drawn afresh.
        particles[:, :-1] += (medoids.around[chosen[max(frame - 1, 0)], 2] - base).ravel() @ inverse
        particles[:, -1] += (headings[max(frame - 1, 0)] - headings[frame]) / _HEADING_SPREAD
        particles[half:] = 0.7 * rng.standard_normal((_PARTICLES - half, count))
        for layer in range(_LAYERS):
            particles = particles + 0.5 * 0.7**layer * rng.standard_normal(particles.shape)
            posed = base + (particles[:, :-1] @ modes).reshape(_PARTICLES, -1, 3)
            misses = (
                project(posed, headings[frame] + _HEADING_SPREAD * particles[:, -1], pitch)[..., ::2] - points[frame]
            )
            costs = 0.5 * ((misses**2).sum(-1) @ seen.weights[frame] / _NOISE**2 + (particles**2).sum(1))
            odds = np.exp(powers * (costs.min() - costs))
            odds /= odds.sum(1, keepdims=True)
            weights = odds[max(int((1 / (odds**2).sum(1) > _SURVIVING * _PARTICLES).sum()) - 1, 0)]
            found[frame] = weights @ particles
            draws = np.searchsorted(np.cumsum(weights), (rng.random() + np.arange(_PARTICLES)) / _PARTICLES)
            particles = particles[rng.permutation(np.minimum(draws, _PARTICLES - 1))]
    poses = medoids.database.poses[medoids.frames[chosen]] + found[:, :-1] @ (medoids.pose_modes * _posed(medoids))
    return poses, headings + _HEADING_SPREAD * found[:, -1]


def _posed(medoids: Medoids) -> Floats:
    """Root motion and contacts stay the medoid's."""
    layout = medoids.database.layout
    return (np.arange(layout.width) >= layout.columns["planted"].stop).astype(float)
