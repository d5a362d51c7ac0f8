"""The public face of the engine: each kind of model, how it is learned, and loading any of them."""

from .behaviour import Model, Span, learn
from .duet import Duet, learn_duet
from .keys import key_poses, split_gestures
from .labeller import Labeller, learn_labels
from .lifting import annotate_tracks, lift
from .stored import Stored, check_model_name, load

__all__ = [
    "Duet",
    "Labeller",
    "Model",
    "Span",
    "Stored",
    "annotate_tracks",
    "check_model_name",
    "key_poses",
    "learn",
    "learn_duet",
    "learn_labels",
    "lift",
    "load",
    "split_gestures",
]
