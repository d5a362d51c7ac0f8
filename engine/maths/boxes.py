"""Which boxes in a plane overlap which others. A set of boxes is (4, count): the least x and y, and the greatest."""

import numpy as np

from ..arrays import Floats, Ints

_PAIRS_AT_ONCE = 40_000
_GRID = 256
_SIDE = _GRID + 3
_LARGE, _AROUND = _SIDE**2, (np.arange(-1, 2)[:, None] * _SIDE + np.arange(-1, 2)).ravel()


def boxes_round(places: np.ndarray) -> Floats:
    """One for each row of (count, corners) complex places."""
    x, y = np.real(places), np.imag(places)
    return np.array([x.min(1), y.min(1), x.max(1), y.max(1)])


class Boxes:
    """Many boxes that are asked about again and again. A coarse grid rules out the small ones that lie far off."""

    def __init__(self, boxes: Floats) -> None:
        self._boxes, self._corner = boxes, boxes[:2].min(1, keepdims=True)
        self._cell = float((boxes[2:].max(1, keepdims=True) - self._corner).max()) / _GRID or 1.0
        self._cells = self._cells_of(boxes)

    def overlapping(self, asked: Floats) -> tuple[Ints, Ints]:
        """Each pair that overlaps, as an index into `asked` and one into these."""
        asked = asked.astype(self._boxes.dtype)
        if (own := self._cells_of(asked)).max(initial=0) == _LARGE or self._boxes.shape[1] < _GRID:
            return _overlapping(asked, self._boxes)
        wanted = np.arange(_LARGE + 1) == _LARGE
        wanted[np.unique(own)[:, None] + _AROUND] = True
        near = np.flatnonzero(wanted[self._cells])
        firsts, seconds = _overlapping(asked, self._boxes[:, near])
        return firsts, near[seconds]

    def _cells_of(self, boxes: Floats) -> Ints:
        rows, columns = ((boxes[:2] - self._corner) / self._cell).clip(0, _GRID).astype(np.int32) + 1
        return np.where(
            np.maximum(boxes[2] - boxes[0], boxes[3] - boxes[1]) < self._cell, rows * _SIDE + columns, _LARGE
        )


def _overlapping(asked: Floats, boxes: Floats) -> tuple[Ints, Ints]:
    """The asked boxes are halved until few others lie near them, which suits boxes of any size."""
    found, waiting = [(np.zeros(0, int), np.zeros(0, int))], [(np.arange(asked.shape[1]), None)]
    while waiting and asked.size:
        rows, among = waiting.pop()
        own, others = asked[:, rows], boxes if among is None else boxes[:, among]
        low, high = own[:2].min(1), own[2:].max(1)
        near = np.flatnonzero(_overlap(np.append(low, high).tolist(), others))
        among = near if among is None else among[near]
        if len(rows) * len(near) > _PAIRS_AT_ONCE and len(rows) > 1:
            order = rows[own[int((high - low).argmax())].argpartition(len(rows) // 2)]
            waiting += [(half, among) for half in np.split(order, [len(rows) // 2])]
        else:
            firsts, seconds = np.nonzero(_overlap(own[..., None], others[:, near]))
            found.append((rows[firsts], among[seconds]))
    firsts, seconds = map(np.concatenate, zip(*found, strict=True))
    return firsts, seconds


def _overlap(first: Floats | list[float], second: Floats) -> np.ndarray:
    return (first[0] <= second[2]) & (first[2] >= second[0]) & (first[1] <= second[3]) & (first[3] >= second[1])
