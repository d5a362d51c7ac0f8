"""Making any one take loop."""

from dataclasses import replace

import numpy as np

from ..capture.markers import as_given
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.hierarchy import reparent
from ..postprocess.inertialization import Piece, join
from ..postprocess.pipeline import postprocess
from ..reporting import Routine, notice
from .database import SHORTEST_TAKE_SECONDS, Take, adapt_clips, attach_takes, study_takes
from .settings import LearnSettings

_MOST_TRIMMED, _LONGEST_TRIM_SECONDS = 0.25, 1.5  # at each end
_TRIM_COST = 0.02  # sizes of mismatch that a second of the take is worth


def make_loop(clip: Clip, up_axis: str | None) -> tuple[Clip, int]:
    """One that ends on its first pose again, a round's travel further on, and the take's frame that it begins with.

    Its ends are trimmed to the two moments that are most alike, or a walk would lose a part of a step at the seam.
    """
    if clip.seconds < SHORTEST_TAKE_SECONDS or len(clip) < 6:
        raise LoomError(f"it is too short to loop. Give at least {SHORTEST_TAKE_SECONDS} s.")
    prepared = attach_takes(adapt_clips([clip], clip.fps, up_axis))
    settings = LearnSettings(up_axis=up_axis, level_ground=False)
    database = study_takes([Take(clip.name, 0, 0, len(clip), 0.0)], prepared, settings)
    features, layout = database.features.copy(), database.layout
    trims = np.arange(int(min(_MOST_TRIMMED * len(clip), _LONGEST_TRIM_SECONDS * clip.fps)) + 1)
    gaps = rotations.length(features[trims, None] - features[-1 - trims])
    first, trim = np.unravel_index((gaps + _TRIM_COST * (trims[:, None] + trims) / clip.fps).argmin(), gaps.shape)
    first, last = int(first), len(clip) - 1 - int(trim)
    if first or trim:
        notice(
            Routine(
                f"{clip.name} loops best from {first / clip.fps:.2f} s to {last / clip.fps:.2f} s. The rest was cut."
            )
        )
    poses = np.pad(database.poses.astype(float), ((1, 1), (0, 0)), "reflect", reflect_type="odd")[first : last + 3]
    poses = join([Piece(poses, features[first], features[last], 0)], database.blending, periodic=True)
    start = layout.body.placement(prepared[0][first:]) if layout.body else database.start
    # Its feet may slide by design, as on the spot, so they are not asked where the body goes.
    made = as_given(postprocess(poses, layout, clip.fps, start, known_root_motion=True, periodic=True))
    made = reparent(made, clip.skeleton) if clip.skeleton and made.skeleton else made
    return replace(made, name=clip.name, unit=clip.unit), first
