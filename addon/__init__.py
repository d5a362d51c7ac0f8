"""The Blender side. It holds no mathematics: it moves clips between rigs and the engine."""

from . import (
    child,
    clean,
    command,
    direct,
    generate,
    jobs,
    keys,
    labels,
    learn,
    moves,
    music,
    predict,
    react,
    results,
    rig_setup,
    samples,
    shot,
    sidebar,
    takes,
    translation,
    video,
)
from .blender import saving

_FEATURES = (
    takes,
    learn,
    moves,
    generate,
    results,
    direct,
    shot,
    music,
    predict,
    react,
    labels,
    clean,
    keys,
    video,
    rig_setup,
    samples,
    sidebar,
    command,
)


def register() -> None:
    for module in _FEATURES:
        module.FEATURE.register()
    saving.attach()
    translation.attach()


def unregister() -> None:
    jobs.stop()
    child.stop()
    saving.detach()
    translation.detach()
    for module in reversed(_FEATURES):
        module.FEATURE.unregister()
