"""The names under which files hold each class's fields, in the order of those fields.

These names are part of the format, and never change. A field can therefore be renamed, and no file notices. A new
field goes last, with a default, and its name is added here. Settings are stored under their own public names.
"""

_GRAMMAR_MODEL = "library stretches vlmm moves"
STORED_FIELDS = {
    "Appearance": "reference shape texture weight combined",
    "Arms": "shoulders elbows wrists hands palms hinges",
    "AutoregressiveModel": "library axes dynamics noise to_poses",
    "Body": "skeleton ground size floor pelvis upright carriers landmarks legs",
    "DualHmm": "leader partner starts transitions labels",
    "FeatureSpace": "channel_scales configurations derivatives derivative_weight",
    "FrameLabeller": "library words axes svms reach codewords transitions",
    "Gaussians": "means variances",
    "GestureLabeller": "library words knots primitives scales reach",
    "Ground": "up_axis",
    "Leg": "hip knee ankle foot floors hinge",
    "MotionDatabase": "fps takes layout space poses features start unit words labelled sways tempo scenery spots",
    "Transitions": "pairs counts seconds",
    "Pca": "mean axes spreads",
    "Placement": "position heading",
    "PoseLayout": "body turning sliding still_rotations still_translations channel_names channel_ranges "
    "channel_speeds least_clearances has_treadmill stretch_ranges",
    "PrototypeModel": f"{_GRAMMAR_MODEL} prototypes poses pose_changes",
    "Repertoire": "names weights starts kinds periods takes frames",
    "Role": "library tracks arms palms axes states",
    "SegmentModel": f"{_GRAMMAR_MODEL} points",
    "Skeleton": "names parents offsets tip_parents tip_offsets rotation_orders position_channels root feet hands "
    "skin helpers given",
    "Skin": "points joints weighted",
    "Stretches": "starts stops kinds",
    "StructuredModel": f"{_GRAMMAR_MODEL} prototypes key_count key_speed key_radius templates instance_templates "
    "template_distance repertoire",
    "Svms": "vectors weights biases gamma",
    "Take": "name source start stop lead_seconds mirrored period speed turn_rate on_the_spot",
    "Vlmm": "contexts first_edges tokens targets probabilities starts visits epsilon",
}
# Older files hold these too, and nothing needs them.
RETIRED_FIELDS = {"AutoregressiveModel": "stretches vlmm moves"}
