"""Listing the bone map, and keeping it in a file."""

import bpy
from bpy.props import BoolProperty, StringProperty

from ...engine import api
from ...engine.api import read_bone_map, write_bone_map
from ...engine.errors import LoomError
from ...engine.reporting import notice
from ..blender.refs import Ref
from ..jobs import FileJob, Job, Steps
from ..learn.properties import models_of
from ..rigs import armatures
from ..rigs.choices import setup_of
from ..settings import model_property
from ..takes.properties import target_with_takes
from .properties import fill_names
from .retargeting import source_property, source_rig

_TITLES = {"upper arm": "arm", "collar": "shoulder", "mid": "middle"}  # as animators call them


class _Matching(Job):
    bl_options = {"UNDO"}

    model: model_property()
    source: source_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def match(self, context: bpy.types.Context) -> Steps[tuple[tuple[str, ...], "api.Matches"]]:
        """The rig's bones, and their automatic matches: to a rig that is named, or else to the selected model."""
        models, onto = models_of(context.scene), target_with_takes(armatures.the_rig(context))
        assert onto.standing.skeleton is not None
        bones, model = onto.standing.skeleton.names, models.named(self.model) if self.model else models.active
        if model and not self.source:
            return bones, (yield from self.compute(api.match_bones, (0.0, 1.0), model=model.contents(), onto=onto))
        if (other := source_rig(context, self.source)) is None:
            raise LoomError(
                "There is nothing to match. Learn a model first, or choose a rig under Another Rig's Action."
            )
        return bones, (yield from self.compute(api.match_rigs, (0.0, 1.0), source=target_with_takes(other), onto=onto))


def _list(rig: bpy.types.Object, bones: tuple[str, ...], found: "api.Matches") -> None:
    setup = setup_of(rig)
    fill_names(setup.joints, found.joints)
    fill_names(setup.entries, bones)
    for row, source in zip(setup.entries, found.sources, strict=True):
        row.automatic = row.source = source
    fill_names(setup.parts, [_title(part) for part, _ in found.parts])
    for row, (_, joint) in zip(setup.parts, found.parts, strict=True):
        row.joint = joint
    setup.doubts = "\n".join(f"{doubt[0].upper()}{doubt[1:]}." for doubt in found.doubts)


def _title(part: str) -> str:
    for word, title in _TITLES.items():
        part = part.replace(word, title)
    return part.title()


class MatchBones(_Matching, bpy.types.Operator):
    """List which bone each part of the body was matched to, to check or change it. Earlier edits are dropped"""

    bl_idname = "motionloom.match_bones"
    bl_label = "Match Bones"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig = Ref(armatures.the_rig(context))
        bones, found = yield from self.match(context)
        _list(rig.get(), bones, found)
        if found.doubts:
            notice(f"Check the map: {'; '.join(found.doubts)}.")
        return f"Matched {sum(map(bool, found.sources))} of {len(found.sources)} bones"


class LoadBoneMap(_Matching, FileJob, bpy.types.Operator):
    """Use a bone map from a CSV file with the columns bone and source. Bones that it does not list stay automatic"""

    bl_idname = "motionloom.load_bone_map"
    bl_label = "Load Bone Map"

    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, pairs = Ref(armatures.the_rig(context)), read_bone_map(self.path)
        bones, found = yield from self.match(context)
        if not (own := {bone: joint for bone, joint in pairs.items() if bone in bones}):
            raise LoomError(f"{self.path.name}: {rig.get().name} has none of its bones. Choose this rig's map.")
        if unknown := [joint for joint in own.values() if joint and joint not in found.joints]:
            raise LoomError(
                f"{self.path.name}: the source has no joint called {unknown[0]!r}. "
                "Select the model or the rig that the map was made for."
            )
        _list(rig.get(), bones, found)
        for bone, joint in own.items():
            setup_of(rig.get()).entries[bone].source = joint
        if missing := [bone for bone in pairs if bone not in own]:
            notice(f"{rig.get().name} lacks {len(missing)} of the map's bones, such as {missing[0]}.")
        return f"Loaded the sources of {len(own)} bones"


class SaveBoneMap(FileJob, bpy.types.Operator):
    """Save the bone map as a CSV file, for another character with these bones or for the command line"""

    bl_idname = "motionloom.save_bone_map"
    bl_label = "Save Bone Map"
    bl_options = set()

    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.rig_obstacle(context) or (
            None if setup_of(armatures.the_rig(context)).entries else "Press Match Bones first"
        )

    def suggested_name(self, context: bpy.types.Context) -> str:
        return f"{bpy.path.clean_name(armatures.the_rig(context).name)}_bone_map.csv"

    def act(self, context: bpy.types.Context) -> str:
        write_bone_map({row.name: row.source for row in setup_of(armatures.the_rig(context)).entries}, self.path)
        return f"Saved {self.path.name}"
