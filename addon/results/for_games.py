"""Move Root Motion and Export Results."""

from dataclasses import replace

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, StringProperty

from ...engine import api
from ...engine.api.settings import ROOT_MOTIONS
from ...engine.errors import LoomError
from ..actions.exporting import SUFFIXES, export_actions
from ..actions.reading import read_action
from ..actions.writing import engine_carrier, write_action
from ..blender import compat
from ..blender.refs import Additions, Ref
from ..jobs import FileJob, Job, Steps, staged
from ..rigs import armatures
from ..rigs.faces import Face
from ..takes.properties import takes_of, target_with_takes
from .naming import result_name
from .properties import listed_results, pending_of, present_one, recipe_of


class MoveRootMotion(Job, bpy.types.Operator):
    """Make a copy of the rig's action, with its travel on the hips, the root bone or the object, or with none"""

    bl_idname = "motionloom.move_root_motion"
    bl_label = "Move Root Motion"
    bl_options = {"UNDO"}

    root_motion: EnumProperty(
        name="Root Motion",
        description="What carries the travel",
        items=[(value, *words) for value, words in ROOT_MOTIONS.items() if value != "takes"],
    )

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        reason = armatures.keying_obstacle(context)
        return reason or (None if armatures.active_action(armatures.the_rig(context)) else "Give the rig an action")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        owner = armatures.the_rig(context)
        rig, source, target = Ref(owner), Ref(armatures.active_action(owner)), target_with_takes(owner)
        rate = takes_of(owner).rate_of(source.get()) or armatures.scene_fps(context.scene)
        carrier, cyclic = engine_carrier(owner, self.root_motion), source.get().use_cyclic
        name, model = result_name(source.get().name, self.root_motion), recipe_of(source.get()).model
        take, timing = yield from staged(read_action(owner, source.get(), rate), (0, 0.4), 0, 1, "Reading")
        if target.standing.skeleton and take.skeleton and len(take.skeleton) == len(target.standing.skeleton):
            take = replace(take, skeleton=target.standing.skeleton)  # with its skin
        given = {"take": take, "rig": target, "carrier": carrier, "loops": cyclic}
        result = yield from self.compute(api.move_root_motion, (0.4, 0.6), **given)
        with Additions() as additions:
            keying = {"joints": result.joints, "cyclic": cyclic, "on_master": carrier != self.root_motion}
            work = write_action(rig.get(), result.clip, name, additions, first_frame=timing.first, rate=rate, **keying)
            made = (yield from staged(work, (0.6, 1.0), 0, 1, "Keying")).get()
            present_one(self, model, rig, made)
        return f"Made {made.name}"


class ExportedAction(bpy.types.PropertyGroup):
    """An action, by its name."""

    use: BoolProperty(name="Export", default=True)


class ExportResults(FileJob, bpy.types.Operator):
    """Write the chosen results, and no other action, as glTF or FBX. Each keeps its name and starts at time 0"""

    bl_idname = "motionloom.export_results"
    bl_label = "Export Results"
    bl_options = set()

    filter_glob: StringProperty(default=";".join(f"*{suffix}" for suffix in SUFFIXES), options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    actions: CollectionProperty(type=ExportedAction, options={"HIDDEN", "SKIP_SAVE"})
    meshes: BoolProperty(name="With Meshes", description="Export the character too, not only its bones", default=True)

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or (
            None if context.mode in ("OBJECT", "POSE") else "Leave Edit Mode"
        )

    def suggested_name(self, context: bpy.types.Context) -> str:
        """It also lists the subject's results, with the kept ones and the one that plays ticked."""
        subject = armatures.the_subject(context)
        playing, on_trial = armatures.active_action(subject), {entry.action for entry in pending_of(subject)}
        for action in bpy.data.actions if not self.actions else ():
            own = subject.type == "ARMATURE" and recipe_of(action).operator and compat.moves_bones(action, subject)
            if own or action == playing or action in on_trial:
                entry = self.actions.add()
                entry.name, entry.use = action.name, action == playing or action not in on_trial
        return bpy.path.clean_name(subject.name) + SUFFIXES[0]

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.label(text="End the name in .glb or .fbx.")
        self.layout.prop(self, "meshes")
        column = self.layout.box().column(align=True)
        for entry in self.actions:
            column.prop(entry, "use", text=entry.name, translate=False)

    def act(self, context: bpy.types.Context) -> str:
        subject = armatures.the_subject(context)
        face, names = Face(subject), [entry.name for entry in self.actions if entry.use]
        if missing := [name for name in names if name not in bpy.data.actions]:
            raise LoomError(f"There is no action called {missing[0]!r}. Check its name.")
        playing, companion = face.current_actions()
        if not (actions := [bpy.data.actions[name] for name in names] if self.actions else [playing] * bool(playing)):
            raise LoomError("No result is chosen. Tick one, or play the one to export.")
        if subject.type != "ARMATURE":
            raise LoomError(f"{subject.name} is no armature. Export a face with Blender's own exporters.")
        companions = {entry.action: entry.companion for entry in listed_results(subject)} | {playing: companion}
        results = [(action, companions.get(action)) for action in actions if action]
        export_actions(subject, (*face.owners, None)[1], results, self.path, self.meshes)
        return f"Exported {len(results)} {'result' if len(results) == 1 else 'results'} to {self.path.name}"
