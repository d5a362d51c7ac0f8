"""Each rig's list of takes."""

from dataclasses import replace
from typing import Any, NamedTuple

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ...engine import api
from ...engine.api import Target
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip
from ..actions.subjects import read_subject
from ..actions.targets import target_of
from ..blender.curves import Timing
from ..blender.refs import Ref
from ..jobs import Steps, staged
from ..rigs import armatures
from ..rigs.choices import setup_of
from ..rigs.faces import Actions, Face
from ..rigs.neutral import neutral_values
from ..ui import LIST_ON_OVERRIDES, ON_OVERRIDES

OWNER_PROPERTY = "motionloom_takes"


def _span_whole_action(take: Any, context: bpy.types.Context) -> None:
    if take.action:
        take.frame_start, take.frame_end = (round(frame) for frame in take.action.frame_range)


class Take(bpy.types.PropertyGroup):
    action: PointerProperty(
        type=bpy.types.Action,
        name="Action",
        description="The action to learn from",
        update=_span_whole_action,
        override=ON_OVERRIDES,
    )
    companion: PointerProperty(
        type=bpy.types.Action,
        name="With",
        description="What plays meanwhile on the rig's face, or on the face's rig",
        override=ON_OVERRIDES,
    )
    use: BoolProperty(name="Use", description="Learn from this take", default=True, override=ON_OVERRIDES)
    use_range: BoolProperty(
        name="Frame Range", description="Learn from only some of this take's frames", override=ON_OVERRIDES
    )
    frame_start: IntProperty(name="Start", description="The first frame to learn from", override=ON_OVERRIDES)
    frame_end: IntProperty(name="End", description="The last frame to learn from", override=ON_OVERRIDES)
    fps: FloatProperty(
        name="True Rate",
        description="How many of this action's frames make a second. 0 means the scene's rate. "
        "Set it for mocap that plays in slow motion, as it does from Blender's own BVH importer",
        min=0,
        max=1000,
        override=ON_OVERRIDES,
    )
    use_speed: BoolProperty(
        name="Own Speed",
        description="Give this clip's speed, in place of the one that Learn finds",
        override=ON_OVERRIDES,
    )
    speed: FloatProperty(
        name="Speed",
        description="How fast this clip goes over the ground, as Learn found it or as you give it. 0 stays on the spot",
        min=0,
        unit="VELOCITY",
        override=ON_OVERRIDES,
    )
    found: StringProperty(description="What Learn found of this clip", override=ON_OVERRIDES)


class Takes(bpy.types.PropertyGroup):
    entries: CollectionProperty(type=Take, override=LIST_ON_OVERRIDES)
    active_index: IntProperty(name="Take", description="The selected take", override=ON_OVERRIDES)
    model: StringProperty(description="The name of the model that the sidebar uses for it", override=ON_OVERRIDES)

    def choose_model(self, name: str) -> None:
        if not self.id_data.library:
            self.model = name

    @property
    def active(self) -> Any:
        return self.entries[self.active_index] if 0 <= self.active_index < len(self.entries) else None

    @property
    def ticked(self) -> list[Any]:
        """Those that are learned from."""
        return [take for take in self.entries if take.use and take.action]

    def rate_of(self, action: bpy.types.Action) -> float:
        """The true rate that the list gives an action, or 0."""
        return next((take.fps for take in self.entries if take.action == action and take.fps), 0.0)

    def actions(self, rig: bpy.types.Object) -> list[bpy.types.Action]:
        """Each listed action and the rig's current one, once."""
        return list(
            dict.fromkeys(filter(None, [*(take.action for take in self.entries), armatures.active_action(rig)]))
        )

    def show_findings(self, sources: list["Source"], clips: "tuple[api.ClipFacts, ...]", scale: float) -> None:
        """`scale` is the world's units to one of the rig's."""
        listed, found = self.ticked, {clip.take: clip for clip in clips}
        if [take.action for take in listed] != [source.action.find() for source in sources]:
            return  # none were listed, or the list was changed meanwhile
        for index, take in enumerate(listed):
            clip = found.get(index)
            parts = (
                [f"A cycle of {clip.cycle:.2f} s." * bool(clip.cycle), "Made on the spot." * clip.on_the_spot]
                if clip
                else []
            )
            take.found = " ".join(filter(None, parts))
            if not take.use_speed:
                take.speed = clip.speed * scale if clip else 0

    def add(self, action: bpy.types.Action | None, companion: bpy.types.Action | None = None) -> None:
        take = self.entries.add()
        take.action, take.companion = action, companion
        self.active_index = len(self.entries) - 1


def takes_of(rig: bpy.types.Object) -> Takes:
    return getattr(rig, OWNER_PROPERTY)


def target_with_takes(rig: bpy.types.Object) -> Target:
    return target_of(rig, *(take.action for take in takes_of(rig).entries))


def target_if_rig(subject: bpy.types.Object, ask_first: bool = False) -> Target | None:
    """With `ask_first`, a doubtful match stops the work until the user has seen the bone map."""
    if subject.type != "ARMATURE":
        return None
    return replace(target_with_takes(subject), reviewed=tuple(setup_of(subject).joints.keys()) if ask_first else None)


def source_fps_property() -> object:
    about = "How many frames make a second, in takes that do not say. 0 means the scene's rate"
    return FloatProperty(name="True Rate", description=about, min=0, options={"SKIP_SAVE"})


class Source(NamedTuple):
    action: Ref[bpy.types.Action]
    rate: float
    frames: tuple[float, float] | None
    companion: Ref[bpy.types.Action] | None = None
    speed: float | None = None  # the user's, in the world's units a second

    @property
    def actions(self) -> Actions:
        return self.action.get(), self.companion and self.companion.get()


def current_source(subject: bpy.types.Object, rate: float, frames: tuple[float, float] | None = None) -> Source:
    action, companion = Face(subject).current_actions()
    return Source(Ref(action), rate, frames, companion and Ref(companion))


def sources_of(rig: bpy.types.Object, rate: float) -> list[Source]:
    """What to learn from. `rate` is for takes that state none."""
    if not takes_of(rig).entries:
        if armatures.active_action(rig) is None:
            if rig.animation_data and any(track.strips for track in rig.animation_data.nla_tracks):
                raise LoomError(f"{rig.name} plays only NLA strips. List their actions as takes to learn from.")
            raise LoomError(f"{rig.name} has no action to learn from. Give it one, or use Import Takes.")
        return [current_source(rig, rate)]
    takes = [
        Source(
            Ref(take.action),
            take.fps or rate,
            (take.frame_start, take.frame_end) if take.use_range else None,
            take.companion and Ref(take.companion),
            take.speed if take.use_speed else None,
        )
        for take in takes_of(rig).ticked
    ]
    if not takes:
        raise LoomError(f"None of the takes of {rig.name} is ticked and has an action. Tick one.")
    return takes


def read_sources(
    rig: Ref[bpy.types.Object], sources: list[Source], span: tuple[float, float]
) -> Steps[list[tuple[Clip, Timing]]]:
    """The chosen bones' motion in each, as the part `span` of the progress bar."""
    read, neutral = [], neutral_values(rig.get()) if rig.get().type == "ARMATURE" else None
    for source in sources:
        work = read_subject(
            rig.get(), source.actions, source.rate, source.frames, [each.actions for each in sources], True, neutral
        )
        read.append((yield from staged(work, span, len(read), len(sources), f"Reading {source.action.get().name}")))
    return read
