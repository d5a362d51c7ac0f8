"""The settings, from which the front ends make their flags and properties."""

from ..models.settings import (
    LONGEST_SECONDS,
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
    "LONGEST_SECONDS",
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
]
