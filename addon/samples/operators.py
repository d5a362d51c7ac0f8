"""Loading each sample, and setting the sidebar up for it."""

from pathlib import Path
from typing import Any, ClassVar

import bpy
import numpy as np

from ...engine import samples
from ...engine.api.settings import LearnSettings
from ..assets import sounds, views
from ..assets.sample_meshes import add_mannequin, new_head
from ..blender.refs import Additions, Ref
from ..direct.drawing import new_path
from ..direct.properties import options_of as direct_options
from ..jobs import Job, Steps, within
from ..learn.lessons import learn_takes
from ..music.properties import options_of as music_options
from ..react.properties import setup_of
from ..rigs import armatures
from ..sidebar.tasks import PROPERTY
from ..takes.importing import import_faces, import_steps
from ..takes.properties import takes_of

_PATH = ((0, 0), (0.1, -1.6), (1.3, -2.9), (3.2, -2.7), (4.2, -1.1), (3.6, 0.7), (3.9, 2.3), (5.3, 3.2))  # metres
_PARTNERS_COLOUR = (0.08, 0.35, 0.75)


class _Sample(Job):
    task: ClassVar[str] = "performance"  # what the sidebar then offers to make

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return []

    def spot(self, context: bpy.types.Context) -> float:
        """Where to put it along X. A script finds it at the origin."""
        return views.free_spot(context.view_layer.objects) if self.interactive else 0.0

    def mannequin(
        self,
        scene: Ref[bpy.types.Scene],
        paths: list[Path],
        spot: float,
        additions: Additions,
        name: str = "",
        colour: Any = None,
    ) -> Steps[Ref[bpy.types.Object]]:
        rig = yield from import_steps(self, scene, [str(path) for path in paths], additions, name=name)
        add_mannequin(rig, additions, colour)
        rig.location.x = spot
        return Ref(rig)

    def show(self, subject: bpy.types.Object, *others: bpy.types.Object) -> None:
        views.bring_into_view(subject, *others, from_front=subject.type == "MESH")  # a face says little from the side
        setattr(bpy.context.scene, PROPERTY, self.task)
        self.fit_frame_range(armatures.active_action(subject))


class LoadSampleWalk(_Sample, bpy.types.Operator):
    """Add a mannequin with an idle, a walk, a run, starts, stops and turns, and send it along a path.
    Its motion is authored by a script, not captured"""

    bl_idname = "motionloom.load_sample_walk"
    bl_label = "Load Sample Walk"
    bl_options = {"UNDO"}
    task = "path"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, spot = Ref(context.scene), self.spot(context)
        with Additions() as additions:
            rig = yield from within(
                self.mannequin(scene, samples.locomotion_paths(), spot, additions, "Mannequin"), (0, 0.5)
            )
            lesson = yield from within(learn_takes(self, scene, rig, LearnSettings(), False, rig.get().name), (0.5, 1))
        lesson.conclude()
        path = new_path(rig.get().users_collection[0], np.pad(_PATH, ((0, 0), (0, 1))), closed=False)
        path.location.x, direct_options(scene.get()).curve = spot, path
        self._asked = {"model": lesson.name, "path": path.name}
        bpy.context.view_layer.objects.active = rig.get()
        self.show(rig.get(), path)
        return ""

    def afterwards(self, context: bpy.types.Context) -> None:
        self.press("generate", **self._asked, from_mark=True, advance_seed=True, play=True)


class LoadSample(_Sample, bpy.types.Operator):
    """Add a mannequin with an exercise routine. It is authored by a script, not captured"""

    bl_idname = "motionloom.load_sample"
    bl_label = "Load Sample"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        with Additions() as additions:
            rig = yield from self.mannequin(Ref(context.scene), [samples.ROUTINE], self.spot(context), additions)
        self.show(rig.get())
        return "Loaded the sample routine"


class LoadSampleDance(_Sample, bpy.types.Operator):
    """Add a mannequin with a dance, and a drum loop to dance it to. Both are authored by a script, not recorded"""

    bl_idname = "motionloom.load_sample_dance"
    bl_label = "Load Sample Dance"
    task = "dance"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene = Ref(context.scene)
        with Additions() as additions:
            rig = yield from self.mannequin(scene, [samples.DANCE], self.spot(context), additions)
        self.show(rig.get())
        if not bpy.app.build_options.audaspace:
            return "Loaded the sample dance"
        strip = sounds.strip_playing(scene.get(), samples.DRUMS) or sounds.add_strip(scene.get(), samples.DRUMS)
        if not strip.sound.packed_file:  # the file must still play where the extension is not installed
            strip.sound.pack()
        music_options(scene.get()).source, music_options(scene.get()).strip = "strip", strip.name
        return "Loaded the sample dance and its drums"


class LoadSampleDuet(_Sample, bpy.types.Operator):
    """Add two mannequins with handshakes, pushes and pulls. They are authored by a script, not captured"""

    bl_idname = "motionloom.load_sample_duet"
    bl_label = "Load Sample Duet"
    task = "reaction"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, spot, made = Ref(context.scene), self.spot(context), []
        with Additions() as additions:
            for role, colour in (("leader", None), ("partner", _PARTNERS_COLOUR)):
                work = self.mannequin(scene, samples.duet_paths(role), spot, additions, role.capitalize(), colour)
                made.append((yield from within(work, (len(made) / 2, (len(made) + 1) / 2))))
        setup = setup_of(scene.get())
        setup.leader, setup.partner = (rig.get() for rig in made)
        setup.entries.clear()
        for leading, answering in zip(*(takes_of(rig.get()).entries for rig in made), strict=True):
            setup.add(leading.action, answering.action)
        setup.active_index = 0
        self.show(setup.partner, setup.leader)
        return "Loaded the sample duets"


class LoadSampleFace(_Sample, bpy.types.Operator):
    """Add a simple head with shape keys and a short take. Both are authored by a script, not captured"""

    bl_idname = "motionloom.load_sample_face"
    bl_label = "Load Sample Face"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        spot = self.spot(context)
        with Additions() as additions:
            head = yield from import_faces(
                self, Ref(context.scene), [str(samples.FACE)], additions, new_head(additions)
            )
        head.parent.location.x = spot
        self.show(head)
        return "Loaded the sample face"
