"""Motion Loom learns how someone moves from a few takes, and makes new motion in that manner."""

from typing import TYPE_CHECKING

from .lazy import keep_names, on_first_use

if TYPE_CHECKING:
    from .api import Duet, Labeller, Model, Span, key_poses, learn, learn_duet, learn_labels, load, split_gestures
    from .api.cleaning import clean
    from .api.lifting import annotate_tracks, lift
    from .api.moves import Move
    from .api.shots import look_at, put_on_ground, reach
    from .api.takes import write
    from .capture.markers import marker_clip, marker_names, marker_points
    from .capture.tracks import Tracks
    from .errors import LoomError
    from .formats.keypoints import read_tracks, write_tracks
    from .formats.labels import read_labels, write_labels
    from .formats.meshes import read_mesh
    from .formats.sounds import read_music
    from .formats.takes import read
    from .models.duet.reactor import Reactor
    from .models.gestures.key_poses import KeyPoses
    from .models.lifting.lifter import Lifted
    from .models.prediction.predictor import Predictor
    from .models.prediction.recognition import Recognition
    from .motion.clip import Clip
    from .motion.ground import Placement
    from .motion.kinematics import world_points
    from .motion.labels import Label
    from .motion.resampling import resample
    from .motion.skeleton import Skeleton
    from .motion.skin import Skin
    from .motion.terrain import Terrain
    from .music.music import Music
    from .music.tracking import hear
    from .postprocess.root_carrier import put_root_motion
    from .retarget.planning import retarget
    from .samples import read_sample, read_sample_dance, read_sample_duets

__version__ = "0.2.0"  # the only place: pyproject.toml and the extension's build read it
__all__ = [
    "Clip",
    "Duet",
    "KeyPoses",
    "Label",
    "Labeller",
    "Lifted",
    "LoomError",
    "Model",
    "Move",
    "Music",
    "Placement",
    "Predictor",
    "Reactor",
    "Recognition",
    "Skeleton",
    "Skin",
    "Span",
    "Terrain",
    "Tracks",
    "annotate_tracks",
    "clean",
    "hear",
    "key_poses",
    "learn",
    "learn_duet",
    "learn_labels",
    "lift",
    "load",
    "look_at",
    "marker_clip",
    "marker_names",
    "marker_points",
    "put_on_ground",
    "put_root_motion",
    "reach",
    "read",
    "read_labels",
    "read_mesh",
    "read_music",
    "read_sample",
    "read_sample_dance",
    "read_sample_duets",
    "read_tracks",
    "resample",
    "retarget",
    "split_gestures",
    "world_points",
    "write",
    "write_labels",
    "write_tracks",
]
__getattr__ = on_first_use(__name__)
keep_names(__name__, __all__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
