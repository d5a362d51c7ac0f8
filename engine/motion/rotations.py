"""Rotations that broadcast over any leading axes. Quaternions are (x, y, z, w), as in scipy."""

import warnings

import numpy as np

from ..arrays import Floats

IDENTITY = np.array([0.0, 0.0, 0.0, 1.0])


def length(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def normalise(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-12)[..., None]


def multiply(a: Floats, b: Floats) -> Floats:
    """The quaternion that turns by `b` and then by `a`."""
    ax, ay, az, aw = np.moveaxis(a, -1, 0)
    bx, by, bz, bw = np.moveaxis(b, -1, 0)
    return np.stack(
        [
            aw * bx + ax * bw + ay * bz - az * by,
            aw * by - ax * bz + ay * bw + az * bx,
            aw * bz + ax * by - ay * bx + az * bw,
            aw * bw - ax * bx - ay * by - az * bz,
        ],
        axis=-1,
    )


def inverse(quaternions: Floats) -> Floats:
    return quaternions * np.array([-1.0, -1.0, -1.0, 1.0])


def about(axis: Floats, angle: Floats | float) -> Floats:
    """The quaternion that turns `angle` radians about a unit `axis`."""
    half = np.asarray(angle)[..., None] / 2
    vector = axis * np.sin(half)
    return np.concatenate([vector, np.broadcast_to(np.cos(half), (*vector.shape[:-1], 1))], axis=-1)


def between(start: Floats, end: Floats) -> Floats:
    """The shortest turn that points `start` along `end`."""
    start, end = np.broadcast_arrays(normalise(start), normalise(end))
    w = 1 + (start * end).sum(-1, keepdims=True)
    axis = np.cross(start, end)
    opposite = w < 1e-9
    if opposite.any():  # any axis at right angles will do for half a turn
        axis = np.where(opposite, np.cross(start, np.eye(3)[np.abs(start).argmin(-1)]), axis)
    return normalise(np.concatenate([axis, w], axis=-1))


def to_matrix(quaternions: Floats) -> Floats:
    x, y, z, w = np.moveaxis(quaternions, -1, 0)
    entries = [
        *(1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
        *(2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
        *(2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)),
    ]
    return np.stack(entries, axis=-1).reshape(*quaternions.shape[:-1], 3, 3)


def from_matrix(matrices: Floats) -> Floats:
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(matrices, (-2, -1), (0, 1))
    # Each row is the quaternion times one of its own components; the largest loses least precision.
    rows = np.array(
        [
            [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
            [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
            [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
            [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
        ]
    )
    largest = np.einsum("ii...->i...", rows).argmax(0)
    return normalise(np.moveaxis(np.take_along_axis(rows, largest[None, None], axis=0)[0], 0, -1))


def apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("...ij,...j->...i", matrices, vectors)


def transpose(matrices: Floats) -> Floats:
    return np.swapaxes(matrices, -1, -2)


def to_axes(matrices: Floats) -> Floats:
    """The first two rows, (..., 6): a form with no sign or wrap-around, so it can be added and averaged."""
    return matrices[..., :2, :].reshape(*matrices.shape[:-2], 6)


def from_axes(axes: Floats) -> Floats:
    """The rotation matrix nearest to two rows that blending has left not quite at right angles."""
    first, second = normalise(axes[..., :3]), normalise(axes[..., 3:])
    middle, across = normalise(first + second), normalise(first - second)
    first, second = (middle + across) * np.sqrt(0.5), (middle - across) * np.sqrt(0.5)
    return np.stack([first, second, np.cross(first, second)], axis=-2)


def from_euler(angles: Floats, order: str) -> Floats:
    """Radians, (..., len(order)), in BVH's convention: "ZXY" is the matrix product Rz Rx Ry."""
    result = np.broadcast_to(IDENTITY, (*angles.shape[:-1], 4))
    for column, axis in enumerate(order):
        turn = about(np.eye(3)["XYZ".index(axis)], angles[..., column])
        result = multiply(result, turn) if column else turn
    return result


def to_euler(quaternions: Floats, order: str) -> Floats:
    """A (frames, 4) track as (frames, 3) radians for `from_euler`, with no flips or wraps in time."""
    from scipy.spatial.transform import Rotation

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Gimbal lock")  # the rotation is still exact
        angles = Rotation.from_quat(np.array(quaternions)).as_euler(order)
    # Every rotation has two sets of angles. Change sets wherever the other is nearer the last frame.
    other = angles * [1, -1, 1] + np.pi
    stay, change = (np.abs(wrap(each[1:] - angles[:-1])).sum(1) for each in (angles, other))
    changed = np.concatenate([[0], np.cumsum(change < stay)]) % 2 == 1
    return np.unwrap(np.where(changed[:, None], other, angles), axis=0)


def to_axis_angle(quaternions: Floats) -> Floats:
    """A (frames, 4) track as (frames, 4) of angle then axis, with no flips in time."""
    track = continuous(quaternions)
    turning = length(track[:, :3]) > 1e-7
    if not turning.any():
        return np.tile([0.0, 0.0, 1.0, 0.0], (len(track), 1))
    # A frame with no rotation has no axis of its own, and keeps the last one.
    source = np.maximum.accumulate(np.where(turning, np.arange(len(track)), turning.argmax()))
    axes = continuous(normalise(track[source, :3]))
    angles = 2 * np.unwrap(np.arctan2((track[:, :3] * axes).sum(1), track[:, 3]))
    return np.column_stack([angles, axes])


def continuous(tracks: Floats) -> Floats:
    """Choose each quaternion's sign so that a track, along axis 0, never jumps to the far side."""
    steps = np.where((tracks[1:] * tracks[:-1]).sum(-1) < 0, -1.0, 1.0)
    first = np.where(tracks[:1, ..., -1] < 0, -1.0, 1.0)
    return tracks * np.cumprod(np.concatenate([first, steps]), axis=0)[..., None]


def wrap(angles: Floats) -> Floats:
    """The same angles within half a turn of zero."""
    return (angles + np.pi) % (2 * np.pi) - np.pi
