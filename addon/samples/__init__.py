"""Characters and takes to try things on. The scripts in scenes/ author them: none is captured from anyone."""

from ..feature import Feature
from . import menu, operators

FEATURE = Feature(
    classes=(
        operators.LoadSampleWalk,
        operators.LoadSample,
        operators.LoadSampleDance,
        operators.LoadSampleDuet,
        operators.LoadSampleFace,
        menu.SamplesMenu,
    )
)
