"""The add-on's figures. `run.py product` runs this through tools/with_addon.py."""

import sys
from importlib import import_module
from typing import Any

import bpy
from common import report, seconds, takes

PACKAGE = "bl_ext.user_default.motionloom"
blender: Any = bpy  # the stubs do not know an add-on's operators
ops, TAKE = blender.ops.motionloom, str(takes("salsa/60_01.bvh")[0])


def enabling() -> None:
    """As Blender starts, and from the preferences, where Blender also unpacks the scipy wheel."""

    def starting() -> None:
        sys.modules[PACKAGE].unregister()
        for name in [name for name in sys.modules if name.startswith(PACKAGE)]:
            del sys.modules[name]
        import_module(PACKAGE).register()

    blender.ops.preferences.addon_disable(module=PACKAGE)
    ticking = seconds(lambda: blender.ops.preferences.addon_enable(module=PACKAGE), 1)
    rigify = seconds(lambda: blender.ops.preferences.addon_enable(module="rigify"), 1)
    figure = f"{seconds(starting):.2f} s; {ticking:.2f} s to unpack"
    report("importing and registering the add-on", figure, f"enabling Rigify: {rigify:.2f} s")


def importing_and_reading() -> None:
    theirs = seconds(lambda: blender.ops.import_anim.bvh(filepath=TAKE))
    blender.ops.wm.read_homefile(use_empty=True)
    ours = seconds(lambda: ops.import_takes(filepath=TAKE))
    report("Import Takes", f"{ours:.2f} s, {theirs / ours:.1f} x as fast", f"Blender's importer: {theirs:.2f} s")

    blender.ops.wm.read_homefile(use_empty=True)
    blender.ops.import_anim.bvh(filepath=TAKE)
    rig, scene = blender.context.object, blender.context.scene
    action, (reading, refs) = (
        rig.animation_data.action,
        (import_module(f"{PACKAGE}.addon.{n}") for n in ("actions.reading", "blender.refs")),
    )

    def stepping() -> None:
        for frame in range(*map(int, action.frame_range)):
            scene.frame_set(frame)
            for bone in rig.pose.bones:
                bone.matrix_basis.decompose()

    ours, theirs = seconds(lambda: refs.run_to_end(reading.read_action(rig, action, 60))), seconds(stepping)
    report("reading an action", f"{ours:.3f} s, {theirs / ours:.1f} x as fast", f"stepping through it: {theirs:.2f} s")


def crowd() -> None:
    blender.ops.wm.read_homefile(use_empty=True)
    ops.import_takes(filepath=TAKE, source_fps=60)
    ops.learn()
    one = seconds(lambda: ops.generate(seconds=20))
    for _ in range(49):
        blender.context.collection.objects.link(copy := blender.context.object.copy())
        copy.select_set(True)
    many = seconds(lambda: ops.generate(seconds=20, crowd=True), 1)
    report("a crowd of 50 rigs, 20 s each", f"{many:.1f} s", f"one rig: {one:.2f} s")


if __name__ == "__main__":
    enabling()
    importing_and_reading()
    crowd()
