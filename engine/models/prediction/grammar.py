"""What the recognised grammar state says of a match. Two repetitions look alike; only it knows which is the last."""

from collections.abc import Iterator

import numpy as np

from ...maths.vlmm import EMPTY_STATE
from ..behaviour import BehaviourModel, GrammarModel

_LEAST_ODDS = 1e-3
_LEAST_TRUSTED_MEMORY = 3  # a shorter memory is too easily a misreading


def is_sure(model: BehaviourModel, state: int) -> bool:
    """Whether the grammar remembers enough of what has been seen to be believed."""
    return isinstance(model, GrammarModel) and bool(model.vlmm.memory_lengths[state] >= _LEAST_TRUSTED_MEMORY)


def grammar_odds(model: BehaviourModel, state: int, frame: int, frames: int) -> float:
    """How likely the `frames` after a match are given the recognised history, over how likely given their own."""
    if not (isinstance(model, GrammarModel) and is_sure(model, state)):
        return 1.0
    odds = None
    for stretch, before in _following(model, state, frame):
        if odds is not None and model.stretches.starts[stretch] > frame + frames:
            break
        token, own = int(model.end_tokens[stretch]), int(model.states[0][stretch])
        odds = (
            (1.0 if odds is None else odds)
            * model.vlmm.probability(before, token)
            / max(model.vlmm.probability(own, token), 1e-9)
        )
    return _LEAST_ODDS**0.5 if odds is None else min(max(odds, _LEAST_ODDS), 1.0)


def state_after(model: BehaviourModel, state: int, frame: int, last: int) -> int | None:
    """The state once a match has been played on to the end of the stretch `last`."""
    if not isinstance(model, GrammarModel):
        return None
    if is_sure(model, state):
        for stretch, before in _following(model, state, frame):
            if stretch == last:
                return model.vlmm.after(before, int(model.end_tokens[last]))
            if stretch > last:
                break
    return int(model.states[1][last])


def _following(model: GrammarModel, state: int, frame: int) -> Iterator[tuple[int, int]]:
    """The stretches from a match to its take's end, each with the state that the recognised one has come to."""
    vlmm, starts, stops, own = model.vlmm, model.stretches.starts, model.stretches.stops, model.states[0]
    inside = max(int(np.searchsorted(starts, frame, "right")) - 1, 0)
    # The recogniser may be a moment ahead of the match, or behind it.
    nearby = (inside, inside + 1 if 2 * frame > starts[inside] + stops[inside] else inside - 1)
    aligned = (s for s in nearby if 0 <= s < len(starts) and vlmm.contexts[own[s]][-1:] == vlmm.contexts[state][-1:])
    first = next(aligned, len(starts))
    for stretch in range(first, len(starts)):
        if own[stretch] == EMPTY_STATE or (stretch > first and starts[stretch] != stops[stretch - 1]):
            return
        yield stretch, state
        state = vlmm.after(state, int(model.end_tokens[stretch]))
