"""Everything that can be set. None means: choose it from the data."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, ClassVar

from ..errors import LoomError

METHODS = ("structured", "prototypes", "segments", "autoregressive")
MODES = ("sample", "likely")
PREDICT_MODES = ("likely", "mean", "sample")
UP_AXES = ("X", "Y", "Z", "-X", "-Y", "-Z")
USUAL_SECONDS, LONGEST_SECONDS = 10.0, 7200.0
UNFAMILIAR_BELOW = 0.5  # the familiarity under which a prediction is called a guess


def _number(default: Any, kind: type, least: float, most: float, meaning: str) -> Any:
    return field(default=default, metadata={"kind": kind, "range": (least, most), "meaning": meaning})


def _choice(default: Any, choices: tuple[str, ...], meaning: str) -> Any:
    return field(default=default, metadata={"kind": str, "choices": choices, "meaning": meaning})


def _switch(default: bool, meaning: str) -> Any:
    return field(default=default, metadata={"kind": bool, "meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class LearnSettings:
    """Distances are in body sizes: the reach from pelvis to fingertip, about 1.3 m for a person."""

    method: str = _choice("structured", METHODS, "the kind of model")
    memory: int | None = _number(None, int, 1, 256, "the longest memory, in tokens (N)")
    epsilon: float | None = _number(None, float, 0, 10, "the least information that a memory must add")
    prototypes: int | None = _number(None, int, 2, 5000, "how many prototypes to quantise to")
    derivative_weight: float | None = _number(
        None, float, 1e-3, 100, "how much velocity counts beside pose, in seconds (lambda)"
    )
    key_speed: float | None = _number(
        None, float, 0, 1000, "structured: the speed under which a minimum is a key, in sizes a second"
    )
    key_radius: float | None = _number(
        None, float, 1e-6, 100, "structured: how near a moment must come to a key to pass through it"
    )
    template_distance: float | None = _number(
        None, float, 0, 100, "structured: the warped distance under which instances share a template"
    )
    neighbours: int | None = _number(None, int, 2, 1000, "segments: the points that mean shift averages (n)")
    node_stride: int | None = _number(None, int, 1, 1000, "segments: start mean shift at every m-th point")
    groups: int | None = _number(None, int, 1, 100_000, "segments: how many groups of sub-trajectories")
    points: int | None = _number(None, int, 4, 200, "segments: the points that a sub-trajectory is resampled to")
    up_axis: str | None = _choice(None, UP_AXES, "the axis that points up in the takes")
    fps: float | None = _number(None, float, 5, 240, "the rate at which the model works")
    mirror: bool = _switch(False, "also learn every take mirrored, left for right")
    seed: int = _number(0, int, 0, 2**63 - 1, "the seed of the quantiser")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class GenerateSettings:
    seconds: float | None = _number(
        None, float, 1e-3, LONGEST_SECONDS, "the result's length (default: 10, or what the script or the path takes)"
    )
    seed: int = _number(0, int, 0, 2**63 - 1, "another seed gives another performance")
    variation: float = _number(0.5, float, 0, 1, "from 0, faithful to the takes, to 1, loose")
    mode: str = _choice("sample", MODES, "draw each step, or always take the most likely one")
    loop: bool = _switch(False, "end as it begins, in pose and velocity")
    closing_frame: bool = _switch(False, "with loop: end on one more frame, which repeats the first")
    in_place: bool = _switch(False, "take out the travel over the ground")
    wander: bool = _switch(False, "let a performer who kept to one spot and facing drift away from them")
    plant_feet: bool = _switch(True, "hold planted feet still with leg IK")
    explore: bool = _switch(True, "favour what has been played least, so that all of the source is used")
    residuals: bool = _switch(True, "segments: make each begin where the last ended. Off, nothing is blended")
    from_take_start: bool = _switch(False, "begin as a take begins, not anywhere")
    fps: float | None = _number(None, float, 1, 1000, "the result's rate (default: the model's)")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class PredictSettings:
    seconds: float = _number(2.0, float, 1e-3, LONGEST_SECONDS, "how far ahead to predict")
    mode: str = _choice(
        "likely", PREDICT_MODES, "one lively continuation, the least expected error, or a seeded alternative"
    )
    seed: int = _number(0, int, 0, 2**63 - 1, "with sample: another seed gives another alternative")
    plant_feet: bool = _switch(True, "hold planted feet still with leg IK")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class DuetSettings:
    states: int | None = _number(None, int, 1, 1000, "how many states the HMM has")
    energy: float = _number(0.95, float, 0.1, 1, "the share of the variance that PCA keeps")
    up_axis: str | None = _choice(None, UP_AXES, "the axis that points up in the takes")
    fps: float | None = _number(None, float, 5, 240, "the rate at which the model works")
    seed: int = _number(0, int, 0, 2**63 - 1, "the seed of the states' first guess")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class ReactSettings:
    window: int | None = _number(
        None, int, 0, 100_000, "react live, looking this many of the leader's frames ahead (default: the whole take)"
    )
    adaptive: bool = _switch(False, "live: shorten the window where the leader's motion changes suddenly")
    cancel_delay: bool = _switch(False, "live: answer at once, with what the partner did a window later")
    swap: bool = _switch(False, "the take is the partner's: answer with the leader")
    plant_feet: bool = _switch(True, "hold planted feet still with leg IK")
    meet_hands: bool = _switch(True, "bring hands together with arm IK, where they met in the takes")

    def __post_init__(self) -> None:
        _check(self)
        if self.window is None and (self.adaptive or self.cancel_delay):
            raise LoomError("an adaptive window and a cancelled delay are for reacting live. Give a window too.")


@dataclass(frozen=True, kw_only=True)
class LabelSettings:
    method: str = _choice("frames", ("frames", "gestures"), "label every frame, or whole gestures between rests")
    up_axis: str | None = _choice(None, UP_AXES, "the axis that points up in the takes")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class AnnotateSettings:
    unfamiliar: str = _choice("none", ("none", "closest"), "the label for motion that is unlike all that was taught")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class KeyPoseSettings:
    """With neither a count nor an error, the error is 2."""

    count: int | None = _number(None, int, 2, 100_000, "the most key poses, the first and the last included")
    error: float | None = _number(None, float, 0.01, 1000, "stop once no joint is ever this many cm out, on a person")
    split: bool = _switch(False, "the takes hold repeats of one gesture, with rests between them")
    threshold: float | None = _number(None, float, 0, 1000, "with split: a gesture's least speed, in sizes a second")
    density: bool = _switch(True, "favour the poses that all the repeats pass close to")
    optimise: bool = _switch(True, "after each choice, move the keys while that lowers the error")
    up_axis: str | None = _choice(None, UP_AXES, "the axis that points up in the takes")

    def __post_init__(self) -> None:
        _check(self)


@dataclass(frozen=True, kw_only=True)
class LiftSettings:
    STAGES: ClassVar[tuple[str, ...]] = ("frames", "together", "smoothed", "particles", "finished")
    person: int = _number(1, int, 1, 100_000, "whom to lift, counted from the most prominent")
    tilt: float | None = _number(None, float, -45, 60, "how far the camera looks down, in degrees")
    stage: str = _choice("finished", STAGES, "stop after this step, to study the method")
    plant_feet: bool = _switch(True, "hold planted feet still with leg IK")
    seed: int = _number(0, int, 0, 2**63 - 1, "the seed of the particle filter")

    def __post_init__(self) -> None:
        _check(self)


def _check(settings: Any) -> None:
    for setting in fields(settings):
        value, rule = getattr(settings, setting.name), setting.metadata
        if value is None and setting.default is None:
            continue
        name = setting.name.replace("_", " ")
        if "choices" in rule and value not in rule["choices"]:
            raise LoomError(f"{name} cannot be {value!r}. Choose one of {', '.join(rule['choices'])}.")
        if "range" in rule:
            least, most = rule["range"]
            whole = rule["kind"] is int
            number = value if isinstance(value, Integral if whole else Real) else math.nan
            if not least <= number <= most:
                kind = "a whole number" if whole else "a number"
                raise LoomError(f"{name} cannot be {value!r}. Give {kind} from {least:g} to {most:g}.")
        object.__setattr__(settings, setting.name, rule["kind"](value))  # numpy's scalars become plain ones
