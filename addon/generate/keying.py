"""Keying new performances, and putting them up for review."""

from collections.abc import Sequence

import bpy

from ...engine import api
from ...engine.api.settings import GenerateSettings
from ..actions import markers, placing
from ..actions.subjects import Result, write_subject
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref
from ..jobs import Steps, staged
from ..results.naming import result_name
from ..results.properties import Origin, present, recipe_of
from ..rigs import armatures


def key_performances(
    origin: Origin,
    rigs: list[Ref[bpy.types.Object]],
    results: Sequence["api.Keyable"],
    settings: GenerateSettings,
    first: int,
    additions: Additions,
    done: float,
    copies: bool = False,
) -> Steps[list[Result]]:
    """As the progress bar from `done` on. `copies` of a rig share its face, so key only their bones."""
    fps, made = settings.fps or 0.0, []
    for rig, result in zip(rigs, results, strict=True):
        title = result_name(origin.model, result.clip.name)
        keying = {"first_frame": first, "rate": fps, "joints": result.joints, "cyclic": settings.loop}
        keying["on_master"] = settings.root_motion != origin.arguments.get("root_motion", settings.root_motion)
        if copies:
            work = write_action(rig.get(), result.clip, title, additions, neutral={}, **keying)
            made.append([(rig, (yield from staged(work, (done, 1.0), len(made), len(results), "Keying")))])
        else:
            work = write_subject(
                rig.get(), result.clip, title, additions, base=placing.base_for(rig.get()), only_chosen=True, **keying
            )
            made.append((yield from staged(work, (done, 1.0), len(made), len(results), "Keying")))
    own = {"seed": [settings.seed + n for n in range(len(made))], "seconds": [settings.seconds] * len(made)}
    present(origin, list(zip(rigs, made, strict=True)), **own | ({} if copies else {"count": [1] * len(made)}))
    for rig, actions, result in zip(rigs, made, results, strict=True):
        markers.clear_markers(action := actions[0][1].get())
        for move in result.clip.moves:
            markers.add_marker(action, first + move.start * fps, move.label)
        recipe_of(action).speed = result.clip.speed * armatures.world_scale(rig.get())
    return made
