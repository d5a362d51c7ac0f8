"""The long jobs that a front end may run in another process. Their annotations say how values travel."""

from typing import TYPE_CHECKING

from ..lazy import on_first_use

if TYPE_CHECKING:
    from .behaviour import Asked, Continued, continue_take, generate_for_rigs, learn_model, redo_range
    from .duets import learn_duet_model, plan_partner, react_for_rig
    from .labels import Keyed, Labelled, annotate_takes, find_key_poses, learn_labeller
    from .lifting import Shot, lift_for_rig, list_people
    from .results import Keyable, Learned
    from .takes import Matches, fit_take, import_takes, match_bones, match_rigs, read_takes, retarget_take

__all__ = [
    "Asked",
    "Continued",
    "Keyable",
    "Keyed",
    "Labelled",
    "Learned",
    "Matches",
    "Shot",
    "annotate_takes",
    "continue_take",
    "find_key_poses",
    "fit_take",
    "generate_for_rigs",
    "import_takes",
    "learn_duet_model",
    "learn_labeller",
    "learn_model",
    "lift_for_rig",
    "list_people",
    "match_bones",
    "match_rigs",
    "plan_partner",
    "react_for_rig",
    "read_takes",
    "redo_range",
    "retarget_take",
]
__getattr__ = on_first_use(__name__, __all__, ("results", "behaviour", "takes", "duets", "labels", "lifting"))
