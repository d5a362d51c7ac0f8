"""The settings, from which the front ends make their flags and properties."""

from ..models.methods import METHODS
from ..models.setting_rules import Rule, rules_of
from ..models.settings import (
    LONGEST_SECONDS,
    ROOT_MOTIONS,
    UNFAMILIAR_BELOW,
    AimSettings,
    AnnotateSettings,
    BothSettings,
    CleanSettings,
    CrowdSettings,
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
    "LONGEST_SECONDS",
    "METHODS",
    "ROOT_MOTIONS",
    "UNFAMILIAR_BELOW",
    "AimSettings",
    "AnnotateSettings",
    "BothSettings",
    "CleanSettings",
    "CrowdSettings",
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
