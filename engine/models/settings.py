"""Everything that can be set. None means: choose it from the data."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ..errors import LoomError
from ..limits import TEMPOS
from .methods import METHODS
from .setting_rules import Settings, choice, number, rules_of, switch

MODES = {
    "sample": ("Varied", "Draw it by how often it followed in the takes"),
    "likely": ("Most Likely", "Always take the most usual one. This soon repeats itself"),
}
PREDICT_MODES = {
    "likely": ("Most Likely", "One lively continuation: the best guess at what the performer did"),
    "sample": ("Random", "Any of the things that the performer might have done, by the seed"),
    "mean": ("Average", "The average of them all. It strays least from the truth, but soon goes limp"),
}
ROOT_MOTIONS = {
    "takes": ("As in the Takes", "Wherever the takes have it. Clips on the spot stay there, unless there is a path"),
    "hips": ("Hips", "The hips travel, and everything above them stays still"),
    "root": ("Root Bone", "The topmost bone travels and turns along the floor, as game engines expect"),
    "object": ("Object", "The armature's object travels and turns, and the bones stay on the spot"),
    "none": ("None", "Take the travel out, as a game's character controller needs"),
}
SCENERY = {
    "use": ("In Its Place", "Sit, lean and climb only where the takes did"),
    "avoid": ("Leave Out", "Never sit, lean or climb"),
    "anywhere": ("Anywhere", "Sit, lean and climb wherever the result happens to be, even in mid-air"),
}
UP_AXES = ("X", "Y", "Z", "-X", "-Y", "-Z")
USUAL_SECONDS, LONGEST_SECONDS = 10.0, 7200.0
UNFAMILIAR_BELOW = 0.5  # the familiarity under which a prediction is called a guess
_STRUCTURED, _SEGMENTS = ("structured",), ("segments",)
_WITH_A_GRAMMAR = tuple(name for name, method in METHODS.items() if method.node)
_UNCAPPED = {"max": 2**31 - 1}  # as in release 0.1.0, where too large a number is refused and not cut down
_FINE = {"step": 1, "precision": 3}


def _seed(meaning: str, place: str = "none") -> Any:
    return number(0, int, 0, 2**63 - 1, meaning, place=place)


def _up_axis() -> Any:
    return choice(None, UP_AXES, "the axis that points up in the takes", place="none")


def _working_rate() -> Any:
    return number(None, float, 5, 240, "the rate at which the model works", place="none")


def _plant_feet() -> Any:
    return switch(True, "hold the feet still while they are on the floor, by leg IK")


def _meet_hands() -> Any:
    return switch(True, "bring the hands to the leader's, where they met in the takes, by arm IK")


def _give_way() -> Any:
    return switch(True, "move the limbs, the chest and the head out of the leader's body")


def _swap() -> Any:
    tip = "The leader plays the part that the duet learned as the partner's, and is answered with the other"
    return switch(False, "the take is the partner's: answer with the leader", label="Other Role", tip=tip)


@dataclass(frozen=True, kw_only=True)
class LearnSettings(Settings):
    """Distances are in body sizes: the reach from pelvis to fingertip, about 1.3 m for a person."""

    method: str = choice("structured", {name: (m.label, m.about) for name, m in METHODS.items()}, "the kind of model")
    memory: int | None = number(
        None,
        int,
        1,
        256,
        "the longest memory, in tokens (N)",
        methods=_WITH_A_GRAMMAR,
        tip="How many key poses back the next movement may depend on",
    )
    epsilon: float | None = number(
        None,
        float,
        0,
        10,
        "the least information that a memory must add",
        methods=_WITH_A_GRAMMAR,
        label="Pruning",
        tip="Lower keeps more of the takes' exact order; higher mixes more freely",
        widget={"step": 1, "precision": 5},
    )
    prototypes: int | None = number(
        None, int, 2, 5000, "how many typical poses describe the takes", methods=("structured", "prototypes")
    )
    derivative_weight: float | None = number(
        None,
        float,
        1e-3,
        100,
        "how much velocity counts beside pose, in seconds (lambda)",
        label="Speed Weight",
        tip="How much speed counts beside pose when two moments are compared",
    )
    key_speed: float | None = number(
        None, float, 0, 1000, "a dip in speed is a key only below this, in body sizes a second", methods=_STRUCTURED
    )
    key_radius: float | None = number(
        None,
        float,
        1e-6,
        100,
        "how near its key nine pauses in ten must be, in place of a number of keys",
        methods=_STRUCTURED,
        tip="How alike two pauses must be to count as the same key. Smaller gives more keys, and a stricter grammar",
        widget=_FINE,
    )
    template_distance: float | None = number(
        None,
        float,
        0,
        100,
        "the warped distance under which instances share a template",
        methods=_STRUCTURED,
        label="Repeat Radius",
        tip="How alike two repeats must be to count as one way of doing a movement",
        widget=_FINE,
    )
    neighbours: int | None = number(
        None,
        int,
        2,
        1000,
        "the points that mean shift averages (n)",
        methods=_SEGMENTS,
        tip="More gives fewer and longer movements",
    )
    node_stride: int | None = number(
        None,
        int,
        1,
        1000,
        "start mean shift at every m-th point",
        methods=_SEGMENTS,
        tip="Look for cuts from every n-th frame. Larger is quicker",
    )
    groups: int | None = number(
        None, int, 1, 100_000, "how many kinds of movement to tell apart", methods=_SEGMENTS, widget=_UNCAPPED
    )
    points: int | None = number(None, int, 4, 200, "how many poses describe each movement", methods=_SEGMENTS)
    up_axis: str | None = _up_axis()
    fps: float | None = _working_rate()
    keys: int | None = number(
        None,
        int,
        1,
        1000,
        "how many key poses the takes are cut at",
        methods=_STRUCTURED,
        tip="How many kinds of pause to tell apart",
    )
    moves: int | None = number(
        None,
        int,
        1,
        250,
        "how many moves to find; 1 finds none",
        methods=_STRUCTURED,
        tip="How many moves to find. 1 finds none",
    )
    tempo: float | None = number(
        None,
        float,
        *TEMPOS,
        "about how many beats a minute the takes have, where the found tempo is doubled, halved or missing",
        tip="About how many beats a minute the takes have",
    )
    mirror: bool = switch(False, "also learn every take mirrored, so that a left turn teaches a right one")
    clean: bool = switch(
        False, "mend the takes' spikes, jitter and sliding feet first", place="main", label="Clean First"
    )
    level_ground: bool = switch(True, "learn a walk on uneven ground as if that were level, and not as scenery")
    seed: int = _seed("the seed of the quantiser")

    def notice_what_is_unused(self) -> None:
        others = (name for name, _, rule in rules_of(self) if rule.methods and self.method not in rule.methods)
        self.notice_unused(f"the {self.method} method has no such thing", *others)
        if self.keys and self.method == "structured":
            self.notice_unused("the number of keys is set", "key_radius")


@dataclass(frozen=True, kw_only=True)
class GenerateSettings(Settings):
    seconds: float | None = number(
        None,
        float,
        1e-3,
        LONGEST_SECONDS,
        "the result's length (default: 10, or what the script or the path takes)",
        place="main",
        tip="How long the new action is",
        widget={
            "default": USUAL_SECONDS,
            "min": 0.1,
            "soft_max": 600,
            "step": 100,
            "precision": 1,
        },
    )
    seed: int = _seed("another seed gives another performance", "main")
    variation: float = number(
        0.5,
        float,
        0,
        1,
        "0 performs each movement as it was captured; 1 is loose in pose and timing",
        place="main",
        widget={"subtype": "FACTOR"},
    )
    mode: str = choice("sample", MODES, "draw each step, or always take the most likely one", label="Choices")
    loop: bool = switch(False, "end as it begins, and repeat with no seam", place="main")
    closing_frame: bool = switch(False, "with loop: end on one more frame, which repeats the first", place="none")
    in_place: bool = switch(False, "take out the root motion, as a game's character controller needs", place="main")
    wander: bool = switch(False, "let a performer who kept to one spot and facing drift away from them")
    plant_feet: bool = _plant_feet()
    explore: bool = switch(True, "favour the movements that have been played least so far", label="Use Everything")
    residuals: bool = switch(
        True, "segments: make each begin where the last ended. Off, nothing is blended", place="none"
    )
    from_take_start: bool = switch(False, "begin as a take begins, not anywhere", label="Start Like a Take")
    fps: float | None = number(None, float, 1, 1000, "the result's rate (default: the model's)", place="none")
    root_motion: str = choice("takes", ROOT_MOTIONS, "what carries the travel", place="main")
    speed: float | None = number(
        None,
        float,
        1e-6,
        1e6,
        "how fast to walk or run, in the takes' units a second (default: their own)",
        place="main",
        widget={
            "default": 0,
            "min": 0,
            "unit": "VELOCITY",
            "description": "How fast to walk or run. 0 is as in the takes",
        },
    )
    rest_at_ends: bool = switch(
        True, "along a path: start from rest and come to rest", place="main", label="Start and Stop"
    )
    bpm: float | None = number(
        None,
        float,
        *TEMPOS,
        "the result's tempo, in beats a minute (default: the takes' own)",
        place="main",
        label="Tempo",
        widget={
            "default": 0,
            "min": 0,
            "step": 100,
            "precision": 1,
            "description": "Beats a minute. 0 is as in the takes",
        },
    )
    keep_beat: bool = switch(True, "where the takes have a steady beat, keep it through every join")
    scenery: str = choice("use", SCENERY, "what to do where the takes sit, lean or climb on something")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.in_place and self.root_motion not in ("takes", "none"):
            raise LoomError(
                f"a result in place has no root motion to put on the {self.root_motion}. Choose one of the two."
            )

        if self.bpm and not self.keep_beat:
            raise LoomError("a result that does not keep the beat has no tempo. Leave out one of the two.")

    def notice_what_is_unused(self, method: str, searched: bool, path: bool, within_a_take: bool = False) -> None:
        """A result is `searched` for among the takes' own frames, or else made up by its method."""
        for applies, why, names in (
            (self.loop, "the result does not loop", ["closing_frame"]),
            (self.mode != "likely", "the most likely choice is always taken", ["explore"]),
            (path and not (self.loop or within_a_take), "the result has no path with two ends", ["rest_at_ends"]),
            (not (path or within_a_take), "where the result goes is already set", ["wander"]),
            (
                not within_a_take,
                "the rest of the take decides that",
                ["from_take_start", "in_place", "root_motion", "fps", "bpm", "keep_beat"],
            ),
            (searched or method in ("structured", "segments"), f"the {method} method does not vary", ["variation"]),
            (searched, f"the {method} method keeps a beat only when it is given one", ["keep_beat"]),
            (searched or method != "autoregressive", "the autoregressive method makes no choices", ["mode", "explore"]),
        ):
            if not applies:
                self.notice_unused(why, *names)

    @property
    def stays_in_place(self) -> bool:
        return self.in_place or self.root_motion == "none"


@dataclass(frozen=True, kw_only=True)
class CrowdSettings(Settings):
    count: int = number(12, int, 1, 10_000, "how many characters", place="main", widget={"soft_max": 200})
    walk: str = choice(
        "stay",
        {
            "stay": ("Perform", "Each performs from where it was put"),
            "wander": ("Wander", "Each walks from one spot of the area to another"),
            "cross": ("Cross", "Each walks through the middle, to the other side"),
            "follow": ("Follow", "All walk along the curve"),
        },
        "where they go",
        place="main",
    )
    spacing: float | None = number(
        None,
        float,
        1e-6,
        1e6,
        "how far apart their hips keep (default: about 0.85 m for a person)",
        place="main",
        widget={"default": 0, "min": 0, "unit": "LENGTH", "description": "How far apart they keep. 0 suits their size"},
    )


@dataclass(frozen=True, kw_only=True)
class AimSettings(Settings):
    ease: float = number(
        0.5, float, 0, 60, "the seconds in which it comes on before the range, and goes after it", place="main"
    )
    side: str = choice("nearer", ("nearer", "left", "right"), "the hand that reaches", place="main", label="Hand")


def _strength(part: str) -> Any:
    return number(
        1.0,
        float,
        0,
        2,
        f"how hard to {part}: 1 mends faults and leaves the rest",
        place="main",
        label="Strength",
        widget={"subtype": "FACTOR"},
    )


@dataclass(frozen=True, kw_only=True)
class CleanSettings(Settings):
    mend_spikes: bool = switch(True, "bridge joints that jump away and back, and turn flipped ones back", place="main")
    spike_strength: float = _strength("look for spikes")
    remove_jitter: bool = switch(True, "take out noise, and keep fast movement", place="main")
    jitter_strength: float = _strength("filter")
    lock_feet: bool = switch(True, "hold planted feet still, and take out the body's drift", place="main")
    lock_strength: float = _strength("lock the feet")
    add_travel: bool = switch(
        False, "send a walk on the spot, as from a panning camera, where its feet would take it", place="main"
    )
    keep_on_floor: bool = switch(
        True, "bring soles that sink or float to the floor", place="main", label="Keep on Floor"
    )
    floor_strength: float = _strength("keep to the floor")
    floor: float | None = number(None, float, -1e9, 1e9, "the floor's height (default: found)", place="none")
    loop: bool = switch(False, "also make it end as it begins", place="main", label="Make It Loop")
    up_axis: str | None = _up_axis()

    def notice_what_is_unused(self) -> None:
        parts = {
            "mend_spikes": ["spike_strength"],
            "remove_jitter": ["jitter_strength"],
            "lock_feet": ["lock_strength", "add_travel"],
        }
        for part, names in (parts | {"keep_on_floor": ["floor_strength", "floor"]}).items():
            if not getattr(self, part):
                self.notice_unused(f"{part.replace('_', ' ')} is off", *names)


@dataclass(frozen=True, kw_only=True)
class PredictSettings(Settings):
    seconds: float = number(
        2.0,
        float,
        1e-3,
        LONGEST_SECONDS,
        "how far ahead to predict",
        place="main",
        widget={"min": 0.1, "soft_max": 60, "step": 50, "precision": 1},
    )
    mode: str = choice(
        "likely",
        PREDICT_MODES,
        "one lively continuation, a seeded alternative, or the least expected error",
        label="Kind",
        tip="What kind of continuation comes first",
    )
    seed: int = _seed("another seed gives other random alternatives", "main")
    plant_feet: bool = _plant_feet()


@dataclass(frozen=True, kw_only=True)
class DuetSettings(Settings):
    states: int | None = number(
        None, int, 1, 1000, "how many states the HMM has", tip="Learn Duet: how many kinds of moment to tell apart"
    )
    energy: float = number(0.95, float, 0.1, 1, "the share of the variance that PCA keeps", place="none")
    up_axis: str | None = _up_axis()
    fps: float | None = _working_rate()
    seed: int = _seed("the seed of the states' first guess")


@dataclass(frozen=True, kw_only=True)
class ReactSettings(Settings):
    window: int | None = number(
        None,
        int,
        0,
        100_000,
        "react live, looking this many of the leader's frames ahead (default: the whole take)",
        place="none",
    )
    adaptive: bool = switch(False, "has no effect, and is accepted for older scripts", place="none")
    cancel_delay: bool = switch(False, "live: answer at once, and foresee the leader instead of waiting", place="none")
    swap: bool = _swap()
    plant_feet: bool = _plant_feet()
    meet_hands: bool = _meet_hands()
    give_way: bool = _give_way()
    seed: int = _seed("0 gives the most likely answer, and any other number an alternative", "main")
    method: str = choice(
        "joint",
        {
            "joint": ("Joint States", "Weigh every moment of the takes, and let the states adapt the answer"),
            "paper": ("Paper's Trellis", "Zheng et al.'s own method, for comparison. It is far less clean"),
        },
        "how the partner's frames are chosen",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window is None and (self.adaptive or self.cancel_delay):
            raise LoomError("an adaptive window and a cancelled delay are for reacting live. Give a window too.")
        if self.method == "paper" and self.seed:
            raise LoomError("the paper's method has only one answer. Leave the seed at 0, and ask for one result.")


@dataclass(frozen=True, kw_only=True)
class BothSettings(Settings):
    seconds: float = number(
        USUAL_SECONDS, float, 0.1, LONGEST_SECONDS, "the scene's length", place="main", tip="Generate Both: how long"
    )
    seed: int = _seed("another seed gives another scene", "main")
    fps: float | None = number(None, float, 1, 1000, "the rate of the result (default: the model's)", place="none")
    swap: bool = _swap()
    plant_feet: bool = _plant_feet()
    meet_hands: bool = _meet_hands()
    give_way: bool = _give_way()

    @property
    def for_the_partner(self) -> dict[str, Any]:
        """Those that are ReactSettings' too."""
        return {name: getattr(self, name) for name in ("swap", "plant_feet", "meet_hands", "give_way")}


@dataclass(frozen=True, kw_only=True)
class LabelSettings(Settings):
    method: str = choice(
        "frames",
        {
            "frames": ("Frames", "Label every frame. Labels may overlap"),
            "gestures": ("Gestures", "Label whole gestures, which begin and end at rest"),
        },
        "label every frame, or whole gestures between rests",
    )
    up_axis: str | None = _up_axis()


@dataclass(frozen=True, kw_only=True)
class AnnotateSettings(Settings):
    unfamiliar: str = choice(
        "none",
        {
            "none": ("No Label", "Leave it without a label, as when you search for one kind of movement"),
            "closest": ("Closest", "Give it the label that is most like it"),
        },
        "the label for motion that is unlike all that was taught",
    )


@dataclass(frozen=True, kw_only=True)
class KeyPoseSettings(Settings):
    """With neither a count nor an error, the error is 2."""

    count: int | None = number(
        None,
        int,
        2,
        100_000,
        "the most key poses, the first and the last included",
        place="main",
        widget={
            **_UNCAPPED,
            "soft_max": 200,
            "description": "How many poses, the first and last included. 0 goes by the error",
        },
    )
    error: float | None = number(
        None,
        float,
        0.01,
        1000,
        "stop once no joint of the body is ever this many cm out, on a person",
        place="main",
        tip="With no count: how many centimetres a joint of the body may ever be out, on a person's size",
        widget={"default": 2},
    )
    split: bool = switch(False, "the takes hold repeats of one gesture, with rests between them", place="none")
    threshold: float | None = number(
        None, float, 0, 1000, "with split: a gesture's least speed, in sizes a second", place="none"
    )
    density: bool = switch(True, "favour the poses that all the repeats pass close to", place="none")
    optimise: bool = switch(True, "after each choice, move the keys while that lowers the error", place="none")
    up_axis: str | None = _up_axis()


@dataclass(frozen=True, kw_only=True)
class LiftSettings(Settings):
    STAGES: ClassVar[tuple[str, ...]] = ("frames", "together", "smoothed", "particles", "finished")
    person: int = number(1, int, 1, 100_000, "whom to lift, counted from the most prominent", place="none")
    tilt: float | None = number(None, float, -45, 60, "how far the camera looks down, in degrees", place="none")
    stage: str = choice("finished", STAGES, "stop after this step, to study the method", place="none")
    plant_feet: bool = _plant_feet()
    seed: int = _seed("the seed of the particle filter")
