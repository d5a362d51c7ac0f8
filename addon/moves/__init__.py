"""The selected model's moves: seeing, playing, renaming, merging and weighing them."""

from ..feature import Feature
from . import operators, panel, pictures

FEATURE = Feature(
    classes=(operators.PlayMove, operators.MergeMove, panel.MoveList, panel.MovesPanel), detach=pictures.forget
)
