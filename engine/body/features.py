"""The augmented configuration space, in which moments are compared (Galata et al. 2001, section 2).

A configuration is a body's landmarks in its ground frame, with any channels. Distance between two is the root
mean square distance between their landmarks, in body sizes.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..maths import curves
from ..maths.pca import Pca, fit_pca
from ..motion.clip import Clip
from ..motion.extra_channels import is_extra_channel
from .body import Body
from .poses import PoseParts, in_ground_frame

_ANKLE_WEIGHT = 1.6  # a mismatched hand can be blended away, but a planted foot has to stay where it is
_CHANNEL_SPREAD = 0.15  # channels are scaled to vary as much as a lively body does
_PASSENGER_WEIGHT = 0.25
_DERIVATIVE_SHARE = 0.7  # the spread of the weighted derivative, over that of the configuration
_ENERGY = 0.99


@dataclass(frozen=True, eq=False)
class FeatureSpace:
    channel_scales: Floats
    configurations: Pca
    derivatives: Pca
    derivative_weight: float  # equation 2's lambda, in seconds

    def features(self, body: Body | None, clip: Clip) -> Floats:
        """(frames, dimensions). No frame but the first depends on a later one."""
        return self.project(*self.measure(body, clip))

    def measure(self, body: Body | None, clip: Clip, seen: PoseParts | None = None) -> tuple[Floats, Floats]:
        """Whole configurations and derivatives. `seen` saves working out `in_ground_frame` again."""
        return measure_clip(body, clip, self.channel_scales, seen)

    def project(self, configurations: Floats, derivatives: Floats) -> Floats:
        weighted = self.derivative_weight * self.derivatives.project(derivatives)
        return np.hstack([self.configurations.project(configurations), weighted])

    def configuration(self, features: Floats) -> Floats:
        return features[..., : len(self.configurations.axes)]

    def derivative(self, features: Floats) -> Floats:
        """In sizes a second, about the takes' mean."""
        return features[..., len(self.configurations.axes) :] / self.derivative_weight

    def speed(self, features: Floats) -> Floats:
        """The magnitude of the first derivative, in sizes a second."""
        return np.linalg.norm(self.derivatives.rebuild(self.derivative(features)), axis=-1)

    @property
    def spread(self) -> float:
        """The root mean square distance of the takes' features from their mean."""
        parts = self.configurations.spreads, self.derivative_weight * self.derivatives.spreads
        return float(np.linalg.norm(np.concatenate(parts)))


def learn_features(
    measured: list[tuple[Floats, Floats]], scales: Floats, derivative_weight: float | None = None
) -> tuple[FeatureSpace, Floats]:
    """The space, and the takes' frames in it, end to end. Each take is `measure_clip`'s, with these `scales`."""
    configurations, derivatives = (np.concatenate(part) for part in zip(*measured, strict=True))
    pose_axes, speed_axes = fit_pca(configurations, _ENERGY), fit_pca(derivatives, _ENERGY)
    if derivative_weight is None:
        ratio = np.linalg.norm(pose_axes.spreads) / max(np.linalg.norm(speed_axes.spreads), 1e-9)
        derivative_weight = float(np.clip(_DERIVATIVE_SHARE * ratio, 0.05, 0.25))
    space = FeatureSpace(scales, pose_axes, speed_axes, derivative_weight)
    return space, space.project(configurations, derivatives)


def scale_channels(clips: list[Clip], body: Body | None) -> Floats:
    scales = _channel_scales(np.concatenate([clip.channels for clip in clips]))
    if body:
        scales *= [_PASSENGER_WEIGHT if is_extra_channel(name) else 1.0 for name in clips[0].channel_names]
    return scales


def _channel_scales(channels: Floats) -> Floats:
    """Channels come in any unit, so each is scaled by its spread, but the quietest are not blown up."""
    spreads = channels.std(0)
    if not spreads.any():
        return np.ones(len(spreads))
    scales = 1 / np.maximum(spreads, 0.3 * np.median(spreads[spreads > 0]))
    return scales * _CHANNEL_SPREAD / np.linalg.norm(scales * spreads)


@lru_cache(maxsize=8)
def _landmark_weights(body: Body) -> Floats:
    weights = np.where(np.isin(body.landmarks, [leg.ankle for leg in body.legs]), _ANKLE_WEIGHT, 1.0)
    return (weights / np.linalg.norm(weights) / body.size)[:, None]


def measure_clip(
    body: Body | None, clip: Clip, channel_scales: Floats, seen: PoseParts | None = None
) -> tuple[Floats, Floats]:
    """Configurations and their derivatives a second. The derivatives include the body's travel."""
    configurations = [clip.channels * channel_scales]
    changes = [curves.steps(configurations[0])]
    if body:
        ground = body.ground
        root_motion, _, points = seen or in_ground_frame(body, clip)
        points = points[:, body.landmarks]
        weights = _landmark_weights(body)
        rises = curves.steps(points @ ground.up)[..., None] * ground.up
        steps = ground.lift(root_motion.steps_of(ground.flatten(points))) + rises
        configurations.append((points * weights).reshape(len(clip), -1))
        changes.append((steps * weights).reshape(len(clip), -1))
    return np.concatenate(configurations, 1), np.concatenate(changes, 1) * clip.fps
