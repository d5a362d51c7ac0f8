"""The one place that knows how Blender's versions differ: actions have slots from 4.4, and 5.0 selects pose bones."""

from typing import Any

import bpy

from ...engine.reporting import notice

Animated = bpy.types.Object | bpy.types.Key
_HAS_SLOTS = bpy.app.version >= (4, 4, 0)
RELATIVE_PATHS: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5, 0) else set()


def curves_of(action: bpy.types.Action, owner: Animated) -> list[bpy.types.FCurve]:
    """The curves that the action holds for this object."""
    if not _HAS_SLOTS:
        return list(action.fcurves)
    slot = _slot_for(action, owner)
    return [curve for bag in _bags(action) if bag.slot == slot for curve in bag.fcurves]


def all_curves(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    return [curve for bag in _bags(action) for curve in bag.fcurves] if _HAS_SLOTS else list(action.fcurves)


def moves_bones(action: bpy.types.Action, rig: bpy.types.Object) -> bool:
    bones = {bone.path_from_id() for bone in rig.pose.bones}
    paths = (curve.data_path.rpartition(".") for curve in curves_of(action, rig))
    return any(bone in bones and prop.startswith(("location", "rotation", "scale")) for bone, _, prop in paths)


def slot_names(action: bpy.types.Action) -> list[str]:
    return [slot.name_display for slot in action.slots] if _HAS_SLOTS else []


def selected_bones(rig: bpy.types.Object) -> list[str]:
    bones: Any = rig.pose.bones if bpy.app.version >= (5, 0, 0) else rig.data.bones  # pyright: ignore
    return [bone.name for bone in bones if bone.select]


def new_action(name: str, owner: Animated) -> tuple[bpy.types.Action, Any]:
    """An empty action, and what holds its `fcurves` and `groups`."""
    action = bpy.data.actions.new(name)
    if not _HAS_SLOTS:
        action.id_root = owner.id_type  # pyright: ignore
        return action, action
    # Blender picks a slot by the name of the last one played, which stays as it was when the owner is renamed.
    last = owner.animation_data.last_slot_identifier[2:] if owner.animation_data else ""
    slot = action.slots.new(owner.id_type, last or owner.name)
    strip: Any = action.layers.new("Layer").strips.new(type="KEYFRAME")
    return action, strip.channelbags.new(slot)


def copy_action(action: bpy.types.Action, name: str, owner: Animated) -> tuple[bpy.types.Action, Any]:
    """A copy, and what holds its `fcurves` and `groups` for this object."""
    copy = action.copy()
    copy.name = name
    copy.property_unset("motionloom_labels")  # they tell of the other action's motion
    if not _HAS_SLOTS:
        return copy, copy
    if (own := _slot_for(action, owner)) is None:
        bpy.data.actions.remove(copy)
        return new_action(name, owner)
    slot = own.identifier
    for other in [each for each in copy.slots if each.identifier != slot]:
        copy.slots.remove(other)  # another object's animation has no place in this one's continuation
    return copy, _bags(copy)[0]


def keep(action: bpy.types.Action | None) -> None:
    """Mark an action that is losing a user, or saving might drop it."""
    if action and not action.library:
        action.use_fake_user = True


def play(owner: Animated, action: bpy.types.Action | None, like: Animated) -> None:
    """With the slot that the object `like` would play."""
    slot = _slot_for(action, like) if _HAS_SLOTS and action else None
    owner.animation_data.action = action
    if slot:
        owner.animation_data.action_slot = slot


def assign(owner: Animated, action: bpy.types.Action) -> None:
    """Make the action play. The one that it displaces is kept."""
    animation = owner.animation_data or owner.animation_data_create()
    keep(animation.action)
    play(owner, action, owner)
    if not warn_if_soloed(owner, action) and (
        animation.action_blend_type != "REPLACE" or animation.action_influence < 1
    ):
        notice(f"{action.name} is mixed with the NLA. To see it as made, set Blending to Replace and Influence to 1.")


def warn_if_soloed(owner: Animated, action: bpy.types.Action) -> bool:
    animation = owner.animation_data
    if soloed := animation.use_nla and any(track.is_solo for track in animation.nla_tracks):
        notice(f"An NLA track of {owner.name} is soloed, so {action.name} will not play until that is turned off.")
    return soloed


def new_strip(track: bpy.types.NlaTrack, action: bpy.types.Action, owner: Animated) -> bpy.types.NlaStrip:
    """It plays the action at the action's own frames."""
    start = action.frame_range[0]
    strip = track.strips.new(action.name, int(start), action)
    strip.frame_start_ui = start
    if _HAS_SLOTS and (slot := _slot_for(action, owner)):
        strip.action_slot = slot
    return strip


def strips_of(scene: bpy.types.Scene) -> list[Any]:
    """The sequencer's, with those inside meta strips."""
    editor: Any = scene.sequence_editor
    return list(editor.strips_all if _HAS_SLOTS else editor.sequences_all) if editor else []


def new_sound_strip(scene: bpy.types.Scene, name: str, path: str, channel: int) -> Any:
    editor: Any = scene.sequence_editor or scene.sequence_editor_create()
    return (editor.strips if _HAS_SLOTS else editor.sequences).new_sound(name, path, channel, scene.frame_start)


def strip_frames(strip: Any) -> tuple[float, float, float]:
    """The frames at which its whole content would begin, and those of its two handles."""
    if hasattr(strip, "content_start"):
        return strip.content_start - strip.content_trim_start, strip.left_handle, strip.right_handle
    return strip.frame_start - strip.animation_offset_start, strip.frame_final_start, strip.frame_final_end


def show_scene_range() -> None:
    """Zoom the timelines to the scene's frames. Blender 4.2 has no way to."""
    if bpy.app.background or "scene_range_frame" not in dir(bpy.ops.anim):
        return
    for window in bpy.context.window_manager.windows:
        for area in (each for each in window.screen.areas if each.ui_type == "TIMELINE"):
            region = next(each for each in area.regions if each.type == "WINDOW")
            with bpy.context.temp_override(window=window, area=area, region=region):  # pyright: ignore
                bpy.ops.anim.scene_range_frame()


def refresh_context() -> None:
    """Call it before anything that sets a property of `bpy.context.window`, as the glTF importer and exporter do.

    In 4.2, reading the context's `tool_settings` or `layer_collection` makes the present scene the owner of the context
    and its window, even after that scene is freed. Setting a property writes update flags into the owner.
    """
    _ = bpy.context.tool_settings


def _bags(action: bpy.types.Action) -> list[Any]:
    strips: list[Any] = [strip for layer in action.layers for strip in layer.strips]
    return [bag for strip in strips for bag in strip.channelbags]


def _slot_for(action: bpy.types.Action, owner: Animated) -> Any:
    """The slot that the object plays; else the one named after it; else the one that keys most of its bones."""
    animation = owner.animation_data
    if animation and animation.action == action and animation.action_slot:
        return animation.action_slot
    bones = {bone.path_from_id() for bone in pose.bones} if (pose := getattr(owner, "pose", None)) else set()

    def claim(bag: Any) -> tuple[bool, int]:
        keyed = len(bones & {curve.data_path.rpartition(".")[0] for curve in bag.fcurves})
        return keyed > 0 and bag.slot.name_display == owner.name, keyed

    bags = [bag for bag in _bags(action) if bag.slot.target_id_type in (owner.id_type, "UNSPECIFIED")]
    return (max(bags, key=claim) if len(bags) > 1 else bags[0]).slot if bags else None
