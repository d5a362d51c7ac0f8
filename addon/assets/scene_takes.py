"""FBX and glTF files as the command line's takes and results."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import bpy

from ...engine import api
from ...engine.api.formats import Format
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip
from ...engine.motion.extra_channels import without_channels
from ...engine.motion.spaces import on_own_feet
from ..actions.exporting import exported
from ..actions.reading import read_action
from ..actions.targets import target_of
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref, run_to_end
from ..rigs import armatures
from ..rigs.neutral import neutral_values
from .importers import import_scene


@dataclass
class Characters:
    """Those that one command has read. A result for one of them is written with its mesh."""

    additions: Additions
    known: dict[frozenset[str], tuple[Ref[bpy.types.Object], "api.Target"]] = field(default_factory=dict)

    def read(self, path: Path, fps: float | None) -> list[Clip]:
        if fps and path.suffix.lower() != ".fbx":
            raise LoomError("glTF times its keys in seconds, and has no rate to override. Leave out --source-fps.")
        before = {action.name for action in bpy.data.actions}
        rig, actions = import_scene(path, fps, self.additions)
        rate, neutral = armatures.scene_fps(bpy.context.scene), neutral_values(rig)
        clips = [run_to_end(read_action(rig, each, rate, among=actions, neutral=neutral))[0] for each in actions]
        clips = [without_channels(on_own_feet(clip)) for clip in clips]
        assert clips[0].skeleton is not None
        self.known[frozenset(clips[0].skeleton.names)] = Ref(rig), target_of(rig, *actions)
        # Blender numbers an action whose name is taken, and the user knows it by the file's.
        names = [own if (own := each.name.rpartition(".")[0]) in before else each.name for each in actions]
        # In 4.2, its glTF importer also adds the name of the object that plays it.
        names = [name.removesuffix(f"_{rig.name}") for name in names]
        return [replace(clip, name=name, unit="m") for clip, name in zip(clips, names, strict=True)]

    def encode(self, clip: Clip, path: Path) -> bytes:
        if clip.skeleton is None:
            raise LoomError("it is written from a skeleton, and this clip has none. End the name in .trc or .csv.")
        if character := self.known.get(frozenset(clip.skeleton.names)):
            rig, take = character[0].get(), api.fit_take(clip, character[1], "Z")
        else:
            clip = api.stood_up(clip, None)
            assert clip.skeleton is not None
            rig, names = armatures.new_rig(path.stem, clip.skeleton, self.additions)
            take = api.Keyable(
                replace(clip, skeleton=replace(clip.skeleton, names=tuple(names))), tuple(range(len(names)))
            )
        render = bpy.context.scene.render
        kept = render.fps, render.fps_base
        render.fps, render.fps_base = round(clip.fps), round(clip.fps) / clip.fps
        try:
            placing = {"first_frame": 0, "rate": clip.fps, "joints": take.joints, "neutral": neutral_values(rig)}
            action = run_to_end(write_action(rig, take.clip, path.stem, self.additions, **placing)).get()
            return exported(rig, None, [(action, None)], path, meshes=True)
        finally:
            render.fps, render.fps_base = kept


@dataclass(frozen=True)
class SceneFormat(Format):
    characters: Characters | None = None

    def function(self, name: str) -> Any:
        return getattr(self.characters, name)
