"""The settings, from which the front ends make their flags and properties."""

from ..models.methods import METHODS
from ..models.setting_rules import Rule, rules_of
from ..models.settings import (
    UNFAMILIAR_BELOW,
    AnnotateSettings,
    DuetSettings,
    GenerateSettings,
    KeyPoseSettings,
    LabelSettings,
    LearnSettings,
    LiftSettings,
    PredictSettings,
    ReactSettings,
)

__all__ = [
    "METHODS",
    "UNFAMILIAR_BELOW",
    "AnnotateSettings",
    "DuetSettings",
    "GenerateSettings",
    "KeyPoseSettings",
    "LabelSettings",
    "LearnSettings",
    "LiftSettings",
    "PredictSettings",
    "ReactSettings",
    "Rule",
    "rules_of",
]
