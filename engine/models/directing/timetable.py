"""Fitting a plan to a path: the pace of each stage, and how far along the body is due at each moment."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import LoomError
from ..settings import LONGEST_SECONDS
from .gaits import CADENCES, LONGEST_STRIDE, Gaits
from .line import Line
from .plan import Plan, Stage, gradual
from .script import LEAST_SECONDS

_REST_SECONDS = 0.25, 0.45  # before setting off, and after arriving
_SLOWEST, _DAWDLING = 0.4, 0.7  # shares of the slowest gait: the least, and that of one who has time to wait
_ROUNDS = 12


def fit_to_path(gaits: Gaits, stages: list[Stage], line: Line, rests: bool, may_wait: bool) -> tuple[Plan, Floats]:
    """The stage with no length takes what the path needs. If there is none, every pace is scaled to arrive on time.

    With `rests` it starts and ends standing. One that `may_wait` arrives early, where it could not go slowly enough.
    """
    if not any(stage.pace for stage in stages):
        raise LoomError("no step of the script travels in the takes, so it cannot follow a path. Add one that does.")
    if any(not stage.seconds and not stage.pace for stage in stages):
        raise LoomError("the step that lasts to the end does not travel, so it never gets there. Give it its seconds.")
    limits, stature = (*line.speed_limits(), line.strides()), gaits.graph.stature
    timed, stages = all(stage.seconds for stage in stages), _with_rests(gaits, stages) if rests else stages
    free = [bool(stage.pace) and not stage.once if timed else not stage.seconds for stage in stages]
    own = [stage for stage, is_free in zip(stages, free, strict=True) if is_free]
    seconds, spans = sum(stage.seconds for stage in stages), [gaits.span(stage.mask) for stage in own]
    fixed = sum(stage.pace * stage.seconds for stage, is_free in zip(stages, free, strict=True) if not is_free)
    if not own:
        raise LoomError("steps that play once cannot be fitted to a path. Add one that walks or runs to the end.")
    amount = max(line.length / stature - fixed, 1e-3) / sum(stage.pace * (stage.seconds or 1) for stage in own)
    if not timed and amount > LONGEST_SECONDS:
        raise LoomError(f"the path would take {amount:.0f} s. Give it in the takes' unit, or in parts.")
    most = min(CADENCES[1] * LONGEST_STRIDE * span[1] / stage.pace for stage, span in zip(own, spans, strict=True))

    def planned(amount: float) -> Plan:
        def fitted(stage: Stage) -> Stage:
            stage = replace(stage, pace=stage.pace * amount) if timed else replace(stage, seconds=amount)
            return replace(stage, cadence=gaits.cadence(stage.mask, stage.pace))

        return Plan(gaits.graph, [fitted(s) if is_free else s for s, is_free in zip(stages, free, strict=True)])

    due = _distances(plan := planned(amount), line, limits, gaits)
    for _ in range(_ROUNDS):  # starts, stops and corners all cost time, which is found by trying
        short = line.length - due[-1]
        if abs(short) < max(0.002 * line.length, 0.02 * stature) or (timed and amount > 2 * most):
            break
        more = amount + short / stature / own[0].pace
        amount = amount * line.length / max(due[-1], 1e-9) if timed else max(more, LEAST_SECONDS)
        due = _distances(plan := planned(amount), line, limits, gaits)
    if not timed and due[-1] > line.length + 0.5 * stature and len(stages) > 1 + 2 * rests:
        raise LoomError("the script's other steps already go past the end of the path. Shorten them, or lengthen it.")
    if timed and amount > most:
        raise LoomError(
            f"{seconds:.1f} s is too little time for the path: the fastest takes need {seconds * amount / most:.1f} s. "
            "Give more time, shorten the path, or learn from running."
        )
    if (
        timed
        and (share := max(amount * stage.pace / span[0] for stage, span in zip(own, spans, strict=True))) < _SLOWEST
    ):
        if not (may_wait and gaits.resting.any()):
            raise LoomError(
                f"{seconds:.1f} s is too much time for the path: the slowest takes need "
                f"{seconds * share / _SLOWEST:.1f} s. Give less time, lengthen the path, or learn from standing too."
            )
        going = replace(own[0], seconds=max(own[0].seconds * share / _DAWDLING, min(2.0, seconds / 2)))
        return fit_to_path(gaits, [going, Stage(gaits.resting, seconds - going.seconds)], line, rests, False)
    return plan, due * line.length / max(due[-1], 1e-9)


def _with_rests(gaits: Gaits, stages: list[Stage]) -> list[Stage]:
    """The time for them comes out of the stages beside them, so that a timed result keeps its length."""
    stages = list(stages)
    for end, seconds in zip((0, -1), _REST_SECONDS, strict=True):
        if (own := stages[end]).pace and not own.once and not 0 < own.seconds < 2 * seconds:
            # Game clips go to their idle. A capture may not have one, and then shortens its steps instead.
            idles = gaits.graph.database.is_clips and gaits.graph.cyclic[gaits.resting].any()
            stages[end] = replace(own, seconds=own.seconds and own.seconds - seconds)
            stages.insert(end % (len(stages) + 1), Stage(gaits.resting if idles else gaits.resting | own.mask, seconds))
    return stages


def _distances(plan: Plan, line: Line, limits: tuple[list[float], float, list[float]], gaits: Gaits) -> Floats:
    """How far along it is at each of the plan's frames, and at its end."""
    (fastest, spacing, strides), fps = limits, gaits.graph.database.fps
    stages = plan.stage_at(np.arange(plan.length))
    once, cadences = (np.array([getattr(stage, name) for stage in plan.stages])[stages] for name in ("once", "cadence"))
    paces = np.where(once, plan.paces, gradual(plan.paces * cadences, fps, line.looping) / cadences)
    along, found, unit = 0.0, [0.0], gaits.graph.stature / fps
    for pace, cadence in zip(paces.tolist(), cadences.tolist(), strict=True):
        here = min(int(along / spacing + 0.5), len(fastest) - 1)
        found.append(along := along + unit * min(pace * strides[here], fastest[here] / cadence))
    return np.array(found)
