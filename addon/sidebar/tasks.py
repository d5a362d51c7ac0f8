"""Everything that can be made, as one menu."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.props import EnumProperty

from ..clean.panel import draw_clean
from ..direct.panel import draw_fill_keys, draw_fill_range, draw_fit_parts, draw_path, draw_script
from ..forms import Form
from ..generate.panel import draw_performance
from ..keys.panel import draw_key_poses
from ..labels.panel import draw_labels
from ..music.panel import draw_dance
from ..predict.panel import draw_continuation
from ..react.panel import draw_reaction, draw_scene_for_two
from ..rig_setup.panel import draw_retarget
from ..shot.panel import draw_crowd, draw_ground, draw_look, draw_reach
from ..video.panel import draw_video

PROPERTY = "motionloom_task"


@dataclass(frozen=True)
class Task:
    name: str
    number: int  # what a .blend stores, so it never changes
    icon: str
    draw: Callable[[Form], None]
    label: str
    about: str


GROUPS = {
    "New Motion": (
        Task(
            "performance",
            0,
            "ARMATURE_DATA",
            draw_performance,
            "More of the Same",
            "A new performance in the manner of the takes",
        ),
        Task("path", 1, "CURVE_PATH", draw_path, "Walk a Path", "Walk or run along a curve"),
        Task(
            "script",
            2,
            "LINENUMBERS_ON",
            draw_script,
            "Moves in Order",
            "Perform the moves that you list, one after another",
        ),
        Task("dance", 3, "SOUND", draw_dance, "Dance to Music", "Dance to a sound, to markers or at a tempo"),
        Task(
            "continuation",
            4,
            "NEXT_KEYFRAME",
            draw_continuation,
            "Continue an Action",
            "Carry on from the current frame",
        ),
        Task(
            "crowd",
            5,
            "OUTLINER_OB_POINTCLOUD",
            draw_crowd,
            "Crowd",
            "Scatter copies of the character, each with a performance of its own",
        ),
        Task("reaction", 6, "COMMUNITY", draw_reaction, "Partner's Reaction", "Let one character answer another"),
        Task(
            "scene_for_two",
            7,
            "COMMUNITY",
            draw_scene_for_two,
            "Scene for Two",
            "A new scene for a leader and a partner",
        ),
    ),
    "Change the Action": (
        Task(
            "fill_keys",
            8,
            "KEYFRAME_HLT",
            draw_fill_keys,
            "Fill Between Poses",
            "Fill the gaps between your blocked poses",
        ),
        Task(
            "fill_range",
            9,
            "IPO_EASE_IN_OUT",
            draw_fill_range,
            "Redo a Range",
            "Make some frames anew, or join two actions",
        ),
        Task(
            "fit_parts", 10, "BONE_DATA", draw_fit_parts, "Redo Some Bones", "Make new motion for the chosen bones only"
        ),
        Task("ground", 11, "RNDCURVE", draw_ground, "Put on Ground", "Land the feet on slopes and stairs"),
        Task("look", 12, "HIDE_OFF", draw_look, "Look at Something", "Turn the head and the chest to an object"),
        Task("reach", 13, "VIEW_PAN", draw_reach, "Reach for Something", "Bring a hand to an object"),
        Task("clean", 14, "BRUSH_DATA", draw_clean, "Clean Up", "Mend spikes, jitter and sliding feet"),
        Task("key_poses", 15, "KEYTYPE_EXTREME_VEC", draw_key_poses, "Key Poses", "Thin the action to a few keys"),
    ),
    "Other": (
        Task(
            "retarget",
            16,
            "CON_ARMATURE",
            draw_retarget,
            "Another Rig's Action",
            "Put another rig's action on this character",
        ),
        Task(
            "video", 17, "FILE_MOVIE", draw_video, "Motion from Video", "Put a filmed person's motion on this character"
        ),
        Task("labels", 18, "BOOKMARKS", draw_labels, "Labels", "Mark a few movements, and have the rest found"),
    ),
}
TASKS = {task.name: task for group in GROUPS.values() for task in group}


def task_property() -> object:
    items: list[Any] = []
    for heading, group in GROUPS.items():
        items += [("", heading, ""), *((each.name, each.label, each.about, each.icon, each.number) for each in group)]
    return EnumProperty(name="Make", description="What to make", items=items, default="performance", options=set())


def chosen_task(scene: bpy.types.Scene | None) -> Task:
    return TASKS.get(getattr(scene, PROPERTY), TASKS["performance"])
