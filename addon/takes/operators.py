"""Import Takes, and the list's buttons."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty, StringProperty

from ...engine.api.formats import BLENDER_SUFFIXES, FORMATS, holds_channels
from ...engine.errors import LoomError
from ...engine.reporting import notice
from .. import ui
from ..assets import views
from ..blender import compat
from ..blender.refs import Additions, Ref
from ..jobs import FileJob, Job, Steps
from ..rigs import armatures
from ..rigs.faces import Face
from ..rigs.neutral import is_result, own_actions
from .gaits import gaits_of
from .importing import import_faces, import_steps
from .properties import takes_of

SUFFIXES = (*FORMATS, *BLENDER_SUFFIXES)


class ImportTakes(FileJob, bpy.types.Operator):
    """Bring mocap, marker or face files in as actions on one rig or face, at their true speed, ready to learn from"""

    bl_idname = "motionloom.import_takes"
    bl_label = "Import Takes"

    directory: StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"})
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(default=";".join(f"*{suffix}" for suffix in SUFFIXES), options={"HIDDEN"})
    source_fps: FloatProperty(
        name="True Rate",
        description="The rate that the takes were captured at. 0 trusts the files",
        min=0,
        max=10_000,
    )
    scale: FloatProperty(
        name="Scale", description="Metres to one unit of a BVH or AMC file", default=1, min=1e-6, soft_min=0.01
    )
    human_size: BoolProperty(
        name="Human Size",
        description="Make the new rig about as tall as a person. An FBX or glTF is scaled only if it is far off",
    )
    use_active: BoolProperty(
        name="Onto Selected Rig",
        description="Retarget the takes to the selected rig, instead of making a new one",
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        if not (self.properties.is_property_set("human_size") or self.properties.is_property_set("scale")):
            self.human_size = True  # a script keeps the file's numbers unless it asks
        return super().invoke(context, event)

    def draw(self, context: bpy.types.Context) -> None:
        row = ui.settings_column(self.layout, self, "source_fps", "use_active", "human_size").row()
        row.active = not self.human_size
        row.prop(self, "scale")

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return [rig] if self.use_active and (rig := armatures.active_rig(context)) else []

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        folder = Path(bpy.path.abspath(self.directory)) if self.directory else self.path.parent
        paths = [str(folder / file.name) for file in self.files if file.name]
        if not paths and not self.filepath:
            raise LoomError("No file was chosen. Pick one or more takes.")
        if self.use_active and (reason := armatures.subject_obstacle(context)):
            raise LoomError(reason)
        if self.human_size and self.scale != 1 and not self.interactive:  # the dialog greys it
            notice("The scale was not used, because Human Size is on.")
        paths = paths or [str(self.path)]
        said = f"Imported {len(paths)} {'file' if len(paths) == 1 else 'files'} onto "
        if any(tables := [holds_channels(Path(path)) for path in paths]):
            if not all(tables):
                raise LoomError("Faces and bodies go on different objects. Import the CSV or JSON files by themselves.")
            face = armatures.active_face(context) or armatures.active_subject(context)
            if face and (reason := armatures.unkeyable(face)):
                raise LoomError(reason)
            with Additions() as additions:
                work = import_faces(self, Ref(context.scene), paths, additions, face, self.source_fps or None)
                return said + self._show((yield from work), is_new=face is None)
        if self.use_active and (reason := armatures.rig_obstacle(context)):
            raise LoomError(reason)
        with Additions() as additions:
            rig = yield from import_steps(
                self,
                Ref(context.scene),
                paths,
                additions,
                fps=self.source_fps or None,
                scale=None if self.human_size else self.scale,
                onto=armatures.active_rig(context) if self.use_active else None,
            )
        return said + self._show(rig, is_new=not self.use_active)

    def _show(self, subject: bpy.types.Object, is_new: bool) -> str:
        self.fit_frame_range(armatures.active_action(subject))
        if self.interactive and is_new:
            views.bring_into_view(subject)
        return subject.name


class DropTakes(bpy.types.FileHandler):
    bl_idname = "MOTIONLOOM_FH_takes"
    bl_label = "Motion Loom Takes"
    bl_import_operator = ImportTakes.bl_idname
    bl_file_extensions = ";".join(SUFFIXES)

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        return context.area is not None and context.area.type in ("VIEW_3D", "OUTLINER")


class AddTake(Job, bpy.types.Operator):
    """List the rig's current action as a take. List one twice to learn from two ranges of it"""

    bl_idname = "motionloom.add_take"
    bl_label = "Add Take"

    action: StringProperty(name="Action", description="Another action to list", options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        if self.action and self.action not in bpy.data.actions:
            raise LoomError(f"There is no action called {self.action!r}. Check its name.")
        rig = armatures.the_subject(context)
        takes_of(rig).add(*((bpy.data.actions[self.action], None) if self.action else Face(rig).current_actions()))


class ListTakes(Job, bpy.types.Operator):
    """List the character's own actions as takes, and tick those alone"""

    bl_idname = "motionloom.list_takes"
    bl_label = "List Takes"
    bl_options = {"UNDO"}

    which: EnumProperty(
        name="Which",
        description="Which of its actions",
        items=(
            ("gaits", "Its Idle, Walk and Run", "Go by their names. These are enough to send it along a path"),
            ("all", "All Its Actions", "Every action that moves its bones, and is no result"),
        ),
    )

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def act(self, context: bpy.types.Context) -> str:
        rig = armatures.the_rig(context)
        takes = takes_of(rig)
        actions = gaits_of(rig) if self.which == "gaits" else [each for each in own_actions(rig) if not is_result(each)]
        if not actions:
            lacking = (
                "is named as an idle, a walk or a run. Press + to list others"
                if self.which == "gaits"
                else "is in this file"
            )
            raise LoomError(f"No action of {rig.name} {lacking}. It can still use a model from other takes.")
        for take in takes.entries:
            take.use = take.action in actions
        for action in actions:
            if all(take.action != action for take in takes.entries):
                takes.add(action)
        takes.choose_model("")  # so that these are learned
        takes.active_index = next(index for index, take in enumerate(takes.entries) if take.use)
        return (
            f"Ticked {', '.join(action.name for action in actions)}"
            if len(actions) < 4
            else f"Ticked {len(actions)} takes"
        )


class _OnSelectedTake(Job):
    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or (
            None if takes_of(armatures.the_subject(context)).active else "Select a take"
        )


class RemoveTake(_OnSelectedTake, bpy.types.Operator):
    """Take the selected take off the list. Its action is kept"""

    bl_idname = "motionloom.remove_take"
    bl_label = "Remove Take"

    def act(self, context: bpy.types.Context) -> None:
        takes = takes_of(armatures.the_subject(context))
        compat.keep(takes.active.action)
        takes.entries.remove(takes.active_index)
        takes.active_index = min(takes.active_index, len(takes.entries) - 1)


class ShowTake(_OnSelectedTake, bpy.types.Operator):
    """Put the selected take on the rig, to watch it"""

    bl_idname = "motionloom.show_take"
    bl_label = "Show Take"

    def act(self, context: bpy.types.Context) -> None:
        rig = armatures.the_subject(context)
        if (action := takes_of(rig).active.action) is None:
            raise LoomError("This take has no action. Choose one for it.")
        for owner, own in zip(Face(rig).owners, (action, takes_of(rig).active.companion), strict=False):
            if own:
                compat.assign(owner, own)
        self.fit_frame_range(action)
