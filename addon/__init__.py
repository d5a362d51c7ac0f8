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
    shot,
    takes,
    video,
)
from .blender import saving

# In the order of their panels.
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
    command,
)


def register() -> None:
    for module in _FEATURES:
        module.FEATURE.register()
    saving.attach()


def unregister() -> None:
    jobs.stop()
    child.stop()
    saving.detach()
    for module in reversed(_FEATURES):
        module.FEATURE.unregister()
