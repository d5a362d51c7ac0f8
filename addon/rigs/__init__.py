"""Armatures, faces and control rigs, as the engine's skeletons and channels."""
