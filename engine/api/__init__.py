"""Everything that a front end can ask for. Names are imported when first used, so enabling the add-on is quick."""

from typing import TYPE_CHECKING

from ..lazy import on_first_use

if TYPE_CHECKING:
    from ..body.figure import Stand, rest_clip
    from ..capture.contours import CONTROLS, NAMES, is_contour
    from ..formats.bone_maps import read_bone_map, write_bone_map
    from ..formats.files import read_bytes, write_bytes
    from ..formats.labels import read_labels, write_labels
    from ..maths.hermite import fitted_slopes
    from ..models.cleaning import summarise_changes
    from ..models.directing.blocking import gaps_between
    from ..models.directing.script import as_steps, matching
    from ..models.duet.pairs import check_counts
    from ..music.music import Music
    from ..postprocess.root_carrier import put_root_motion
    from ..retarget.target import Target
    from ..retarget.world_space import WorldSpace
    from .behaviour import ClipFacts, Model, Span, learn
    from .cleaning import clean
    from .duet import Duet, learn_duet
    from .for_rigs.behaviour import (
        Continued,
        continue_take,
        learn_model,
        move_root_motion,
        redo_range,
    )
    from .for_rigs.duets import lead_for_rig, learn_duet_model, plan_partner, react_for_rig
    from .for_rigs.generating import Asked, Set, generate_for_rigs, scatter_rig
    from .for_rigs.labels import Keyed, Labelled, annotate_takes, find_key_poses, learn_labeller
    from .for_rigs.lifting import Shot, lift_for_rig, list_people
    from .for_rigs.music import Marks, Recording, hear_in_scene, scale_tempo
    from .for_rigs.results import Keyable, Learned, MoveEdit, edit_moves, edited_model
    from .for_rigs.reworking import aim_take, clean_take, fill_take, ground_take
    from .for_rigs.takes import (
        Matches,
        fit_take,
        import_takes,
        match_bones,
        match_rigs,
        read_takes,
        retarget_take,
        stood_up,
    )
    from .keys import key_poses, split_gestures
    from .labeller import Labeller, learn_labels
    from .lifting import annotate_tracks, lift
    from .moves import Bout, Move
    from .stored import Stored, check_model_name, load

__all__ = [
    "CONTROLS",
    "NAMES",
    "Asked",
    "Bout",
    "ClipFacts",
    "Continued",
    "Duet",
    "Keyable",
    "Keyed",
    "Labelled",
    "Labeller",
    "Learned",
    "Marks",
    "Matches",
    "Model",
    "Move",
    "MoveEdit",
    "Music",
    "Recording",
    "Set",
    "Shot",
    "Span",
    "Stand",
    "Stored",
    "Target",
    "WorldSpace",
    "aim_take",
    "annotate_takes",
    "annotate_tracks",
    "as_steps",
    "check_counts",
    "check_model_name",
    "clean",
    "clean_take",
    "continue_take",
    "edit_moves",
    "edited_model",
    "fill_take",
    "find_key_poses",
    "fit_take",
    "fitted_slopes",
    "gaps_between",
    "generate_for_rigs",
    "ground_take",
    "hear_in_scene",
    "import_takes",
    "is_contour",
    "key_poses",
    "lead_for_rig",
    "learn",
    "learn_duet",
    "learn_duet_model",
    "learn_labeller",
    "learn_labels",
    "learn_model",
    "lift",
    "lift_for_rig",
    "list_people",
    "load",
    "match_bones",
    "match_rigs",
    "matching",
    "move_root_motion",
    "plan_partner",
    "put_root_motion",
    "react_for_rig",
    "read_bone_map",
    "read_bytes",
    "read_labels",
    "read_takes",
    "redo_range",
    "rest_clip",
    "retarget_take",
    "scale_tempo",
    "scatter_rig",
    "split_gestures",
    "stood_up",
    "summarise_changes",
    "write_bone_map",
    "write_bytes",
    "write_labels",
]
__getattr__ = on_first_use(__name__)
