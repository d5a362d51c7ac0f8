"""The selected model's moves: seeing, playing, renaming, merging and weighing them."""

from ..feature import Feature
from . import operators, pictures

FEATURE = Feature(
    classes=(
        operators.PlayMove,
        operators.MergeMove,
    ),
    detach=pictures.forget,
)
