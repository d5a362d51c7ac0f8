"""Key Poses."""

from ...engine.api.settings import KeyPoseSettings
from ..forms import Form
from ..settings import advanced_names
from .operators import KeyPoses
from .properties import options_of


def draw_key_poses(form: Form) -> None:
    form.show(options := options_of(form.scene), "source")
    form.show(options, "count", text=None if options.count else "Count (auto)")
    form.show(options, "error", text="Error (cm)", used=not options.count)
    form.show(options, *advanced_names(KeyPoseSettings), advanced=True)
    form.button(KeyPoses, "KEYTYPE_EXTREME_VEC")
