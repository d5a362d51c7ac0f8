"""The Blender side. It holds no mathematics: it moves clips between rigs and the engine."""

import bpy

from . import command, direct, generate, jobs, keys, labels, learn, predict, react, results, rig, takes, video

# In the order of their panels.
_FEATURES = (takes, learn, generate, results, direct, predict, react, labels, keys, video, rig)


def register() -> None:
    for feature in _FEATURES:
        for kind in feature.CLASSES:
            bpy.utils.register_class(kind)
        feature.attach()
    command.attach()


def unregister() -> None:
    jobs.stop()
    command.detach()
    for feature in reversed(_FEATURES):
        feature.detach()
        for kind in reversed(feature.CLASSES):
            bpy.utils.unregister_class(kind)
