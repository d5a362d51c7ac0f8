"""Fill Keys."""

import bpy
import numpy as np

from ...engine import api
from ...engine.api.settings import GenerateSettings
from ...engine.errors import LoomError
from ...engine.reporting import notice
from ..actions import markers
from ..actions.reading import key_frames
from ..assets.meshes import ground_called
from ..blender.refs import Ref
from ..generate.properties import options_of as generate_options
from ..jobs import Steps
from ..learn.lessons import LearnsFirst
from ..learn.properties import model_obstacle, models_of
from ..results.reworking import Draft, Rework
from ..rigs import armatures
from ..settings import advance_seed_property, with_settings
from ..shot.properties import ground_property
from ..takes.properties import takes_of

SETTINGS = ("seed", "variation", "plant_feet")  # those of Generate's that bear on a range


@with_settings(GenerateSettings, *SETTINGS)
class FillKeys(Rework, LearnsFirst, bpy.types.Operator):
    """Make a copy of the action with new motion between its blocked poses, which hits each of them. It takes the keys
    in the preview range, or from the first selected one to the last, or else all of them"""

    bl_idname = "motionloom.fill_keys"
    bl_label = "Fill Keys"

    ground: ground_property()
    advance_seed: advance_seed_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        if reason := armatures.keying_obstacle(context):
            return reason
        has_takes = bool(takes_of(armatures.the_rig(context)).entries)  # the blocked poses are nothing to learn from
        return (None if has_takes else model_obstacle(context)) or super().obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        draft, scene, model = Draft.of(context), Ref(context.scene), models_of(context.scene).named(self.model)
        frames, selected = key_frames(draft.rig.get(), draft.source.get())
        if context.scene.use_preview_range:
            first, last, where = (
                context.scene.frame_preview_start,
                context.scene.frame_preview_end,
                "in the preview range",
            )
        else:
            first, last = (selected if len(selected) > 1 else frames)[[0, -1]]
            where = "among the selected ones" if len(selected) > 1 else f"in {draft.source.get().name}"
        draft.cover(frames[0], frames[-1])
        keys = sorted({draft.index(frame) for frame in frames if first <= frame <= last})
        if not (runs := api.gaps_between(keys, draft.timing.rate / draft.timing.step)):
            raise LoomError(f"No two keys {where} have a gap between them. Key poses that are 0.2 s or more apart.")
        name, settings = model.name, GenerateSettings(**{name: getattr(self, name) for name in SETTINGS})
        given = {"model": model.contents(), "edits": model.edits(), "ground": ground_called(context.scene, self.ground)}
        _, result = yield from self.rework(draft, api.fill_take, keys=tuple(keys), settings=settings, **given)
        span = runs[0][0], runs[-1][-1]
        markers.clear_markers(made := (yield from self.key_copy(draft, result, f"filled {settings.seed}", span, name)))
        if self.advance_seed:
            generate_options(scene.get()).seed = settings.seed + 1
        gaps, (first, last) = sum(len(run) - 1 for run in runs), draft.timing.frames[list(span)]
        return f"Made {made.name}, with {gaps} {'gap' if gaps == 1 else 'gaps'} filled from frame {first:g} to {last:g}"


def notice_poses_within(context: bpy.types.Context, first: int, last: int) -> None:
    """A key with a gap beside it is a blocked pose. Keys that come thick and fast are only the motion to redo."""
    draft = Draft.of(context)
    frames = np.rint(key_frames(draft.rig.get(), draft.source.get())[0]).astype(int).tolist()
    poses = [str(key) for run in api.gaps_between(frames, draft.timing.rate) for key in run if first < key < last]
    if poses:
        listed = ", ".join(poses[:5]) + (" and more" if len(poses) > 5 else "")
        said = f"poses at frames {listed} were" if len(poses) > 1 else f"pose at frame {listed} was"
        notice(f"The {said} replaced. Fill Keys keeps every pose.")
