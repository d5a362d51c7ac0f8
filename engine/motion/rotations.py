"""Rotations that broadcast over any leading axes. Quaternions are (x, y, z, w), as in scipy.

Products and conversions are each one matrix product with a constant table. For the few frames of a live step,
numpy's cost is in the number of calls, and this takes a tenth as many as the formulas written out.
"""

import numpy as np

from ..arrays import Floats

IDENTITY = np.array([0.0, 0.0, 0.0, 1.0])


def _tables() -> tuple[Floats, Floats, Floats]:
    """What turns the products of two quaternions' components into their product; the products of one's own into
    its matrix; and a matrix, with a 1 after it, into four times those products."""
    eye = np.eye(3)
    levi_civita = np.cross(eye[:, None], eye)
    product, matrix = np.zeros((4, 4, 4)), np.zeros((4, 4, 3, 3))
    product[:3, :3, :3], product[:3, :3, 3] = levi_civita, -eye
    product[3], product[:3, 3, :3] = np.eye(4), eye
    pairs = np.einsum("ai,bj->abij", eye, eye)
    matrix[:3, :3] = pairs + pairs.swapaxes(0, 1) - np.einsum("ab,ij->abij", eye, eye)
    matrix[:3, 3] = matrix[3, :3] = -levi_civita
    matrix[3, 3] = eye
    matrix = matrix.reshape(16, 9)
    return product.reshape(16, 4), matrix, np.vstack([matrix.T, np.eye(4).ravel()])


_PRODUCT, _TO_MATRIX, _FROM_MATRIX = _tables()
_NEXT, _PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def cross(a: Floats, b: Floats) -> Floats:
    return a.take(_NEXT, -1) * b.take(_PREVIOUS, -1) - a.take(_PREVIOUS, -1) * b.take(_NEXT, -1)


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def normalise(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-12)[..., None]


def _bilinear(a: Floats, b: Floats, table: Floats) -> Floats:
    products = np.einsum("...i,...j->...ij", a, b)
    return (products.reshape(-1, 16) @ table).reshape(*products.shape[:-2], table.shape[1])


def multiply(a: Floats, b: Floats) -> Floats:
    """The quaternion that turns by `b` and then by `a`."""
    return _bilinear(a, b, _PRODUCT)


def inverse(quaternions: Floats) -> Floats:
    return quaternions * np.array([-1.0, -1.0, -1.0, 1.0])


def about(axis: Floats, angle: Floats | float) -> Floats:
    """The quaternion that turns `angle` radians about a unit `axis`."""
    half = np.asarray(angle)[..., None] / 2
    vector = axis * np.sin(half)
    quaternions = np.empty((*vector.shape[:-1], 4))
    quaternions[..., :3], quaternions[..., 3:] = vector, np.cos(half)
    return quaternions


def between(start: Floats, end: Floats) -> Floats:
    """The shortest turn that points `start` along `end`."""
    start, end = normalise(start), normalise(end)
    w, axis = 1 + dot(start, end)[..., None], cross(start, end)
    opposite = w < 1e-9
    if opposite.any():  # any axis at right angles will do for half a turn
        axis = np.where(opposite, np.cross(start, np.eye(3)[np.abs(start).argmin(-1)]), axis)
    return normalise(np.concatenate([axis, w], axis=-1))


def to_matrix(quaternions: Floats) -> Floats:
    return _bilinear(quaternions, quaternions, _TO_MATRIX).reshape(*quaternions.shape[:-1], 3, 3)


def from_matrix(matrices: Floats) -> Floats:
    products = matrices.reshape(-1, 9) @ _FROM_MATRIX[:9] + _FROM_MATRIX[9]
    # Each row is the quaternion times one of its own components; the largest loses least precision.
    rows = products.reshape(-1, 4)[products[:, ::5].argmax(1) + np.arange(0, 4 * len(products), 4)]
    return normalise(rows).reshape(*matrices.shape[:-2], 4)


def apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("...ij,...j->...i", matrices, vectors)


def transpose(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def to_axes(matrices: Floats) -> Floats:
    """The first two rows, (..., 6): a form with no sign or wrap-around, so it can be added and averaged."""
    return matrices[..., :2, :].reshape(*matrices.shape[:-2], 6)


def from_axes(axes: Floats) -> Floats:
    """The rotation matrix nearest to two rows that blending has left not quite at right angles."""
    rows = normalise(axes.reshape(*axes.shape[:-1], 2, 3))
    first, second = rows[..., 0, :], rows[..., 1, :]
    cosine = dot(first, second)[..., None]
    middle = (first + second) * (0.5 / np.sqrt(np.maximum(1 + cosine, 1e-24)))
    across = (first - second) * (0.5 / np.sqrt(np.maximum(1 - cosine, 1e-24)))
    matrices = np.empty((*axes.shape[:-1], 3, 3))
    matrices[..., 0, :], matrices[..., 1, :], matrices[..., 2, :] = (
        middle + across,
        middle - across,
        2 * cross(across, middle),
    )
    return matrices


def from_euler(angles: Floats, order: str) -> Floats:
    """Radians, (..., len(order)), in BVH's convention: "ZXY" is the matrix product Rz Rx Ry."""
    result = np.broadcast_to(IDENTITY, (*angles.shape[:-1], 4))
    for column, axis in enumerate(order):
        turn = about(np.eye(3)["XYZ".index(axis)], angles[..., column])
        result = multiply(result, turn) if column else turn
    return result


def to_euler(quaternions: Floats, order: str) -> Floats:
    """A (frames, 4) track as (frames, 3) radians for `from_euler`, with no flips or wraps in time."""
    axes = ["XYZ".index(axis) for axis in order]
    handed = 1 if (axes[1] - axes[0]) % 3 == 1 else -1
    first, middle, last, w = np.ascontiguousarray(quaternions.T, float)[[*axes, 3]]
    # These two point along half the sum and half the difference of the outer angles, and their lengths give the
    # middle one. In gimbal lock one has no length, and then the last angle is taken to be 0.
    plus, minus = w + middle + 1j * (first + handed * last), w - middle + 1j * (first - handed * last)
    lengths = np.abs(plus), np.abs(minus)
    plus, minus = np.where(lengths[0] < 1e-7, minus, plus), np.where(lengths[1] < 1e-7, plus, minus)
    outer = np.angle(plus * minus), handed * np.angle(plus * minus.conj())
    angles = np.stack([outer[0], 2 * np.arctan2(*lengths) - np.pi / 2, outer[1]])
    # Every rotation has two sets of angles. Change sets wherever the other is nearer the last frame.
    other = angles * [[1], [-1], [1]] + np.pi
    turns = ((each[:, 1:] - angles[:, :-1]) / (2 * np.pi) for each in (angles, other))
    stay, change = (np.abs(each - np.rint(each)).sum(0) for each in turns)
    angles[:, 1:] = np.where(np.cumsum(change < stay) & 1, other[:, 1:], angles[:, 1:])
    angles[:, 1:] -= 2 * np.pi * np.cumsum(np.rint(np.diff(angles) / (2 * np.pi)), axis=1)
    return angles.T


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
    steps = np.where(dot(tracks[1:], tracks[:-1]) < 0, -1.0, 1.0)
    first = np.where(tracks[:1, ..., -1] < 0, -1.0, 1.0)
    return tracks * np.cumprod(np.concatenate([first, steps]), axis=0)[..., None]


def like(quaternions: Floats, others: Floats) -> Floats:
    """The same rotations, each with the sign that puts it nearer to the other."""
    return quaternions * np.where(dot(quaternions, others) < 0, -1, 1)[..., None]


def wrap(angles: Floats) -> Floats:
    """The same angles within half a turn of zero."""
    return (angles + np.pi) % (2 * np.pi) - np.pi
