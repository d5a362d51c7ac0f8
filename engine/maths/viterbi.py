"""The Viterbi algorithm, whole and windowed, on costs: negative log probabilities, or anything else that adds up.

Columns may differ in size and in their transitions, so one trellis serves an HMM's states and a search over frames.
"""

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats, Ints


class Trellis:
    """Push a column at a time. Only the ways back are kept."""

    def __init__(self) -> None:
        self.totals: Floats = np.zeros(0)  # of the cheapest path to each node of the latest column
        self._ways_back: list[Ints] = []

    def push(self, costs: Floats, transitions: Floats) -> None:
        """`transitions` is (this column's nodes, the last one's). For the first column, it is each node's own cost
        of beginning there."""
        if not len(self.totals):
            self.totals = transitions + costs
            return
        arrivals = transitions + self.totals
        best = arrivals.argmin(1)
        self._ways_back.append(best.astype(np.min_scalar_type(len(self.totals))))
        self.totals = arrivals[np.arange(len(best)), best] + costs

    def path(self, end_costs: Floats | float = 0.0) -> list[int]:
        """The cheapest path's node in each column."""
        if not len(self.totals):
            return []
        nodes = [int((self.totals + end_costs).argmin())]
        for way_back in reversed(self._ways_back):
            nodes.append(int(way_back[nodes[-1]]))
        return nodes[::-1]


class WindowedTrellis(Trellis):
    """Zheng et al. 2008, section 3.1. Paths cover the window: the columns that are not yet settled."""

    def __init__(self) -> None:
        super().__init__()
        self._window: list[tuple[Floats, Floats]] = []
        self._settled: int | None = None  # the node before the window

    def __len__(self) -> int:
        return len(self._window)

    def push(self, costs: Floats, transitions: Floats) -> None:
        if not self._window and self._settled is not None:
            transitions = transitions[:, self._settled]
        self._window.append((costs, transitions))
        super().push(costs, transitions)

    def settle(self, nodes: list[int]) -> None:
        """Retain these nodes of the oldest columns. Every later path passes through them (equation 4)."""
        if nodes:
            rest, self._window, self._settled = self._window[len(nodes) :], [], nodes[-1]
            self.totals = np.zeros(0)
            self._ways_back.clear()
            for costs, transitions in rest:
                self.push(costs, transitions)


def viterbi(costs: Floats, transitions: Floats, starts: Floats, window: int | None = None) -> Ints:
    """The cheapest path through (frames, states) costs. `transitions` is (to, from).

    With a `window`, each state is settled once that many later frames have been seen.
    """
    trellis, settled = Trellis() if window is None else WindowedTrellis(), []
    for frame, column in enumerate(costs):
        trellis.push(column, transitions if frame else starts)
        if isinstance(trellis, WindowedTrellis) and len(trellis) > (window or 0):
            settled.append(trellis.path()[0])
            trellis.settle(settled[-1:])
    return np.array(settled + trellis.path(), int)


def viterbi_pairs(costs: Iterable[Floats], first_changes: Floats, second_changes: Floats) -> tuple[Ints, Ints]:
    """The cheapest path through columns of (A, B) costs, whose states are pairs, without a table of pairs of pairs.

    `first_changes` is (from B, to A, from A), and `second_changes` is (to B, from B).
    """
    totals, ways_back = None, []
    for column in costs:
        if totals is not None:
            arrivals = first_changes + totals.T[:, None]
            firsts, halfway = arrivals.argmin(2).astype(np.min_scalar_type(len(column))), arrivals.min(2).T
            arrivals = second_changes + np.ascontiguousarray(halfway)[:, None]
            seconds = arrivals.argmin(2)
            column = column + np.take_along_axis(arrivals, seconds[..., None], 2)[..., 0]
            ways_back.append((firsts, seconds.astype(np.min_scalar_type(len(second_changes)))))
        totals = column - column.min()
    assert totals is not None
    path = [divmod(int(totals.argmin()), totals.shape[1])]
    for firsts, seconds in reversed(ways_back):
        second = int(seconds[path[-1]])
        path.append((int(firsts[second, path[-1][0]]), second))
    return np.array(path)[::-1, 0], np.array(path)[::-1, 1]
