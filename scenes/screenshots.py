"""Take the manual's screenshots, in the Blender program with Motion Loom installed, on a virtual screen.

xvfb-run -s "-screen 0 1600x1000x24 -fbdir /tmp" \\
    blender --window-geometry 0 0 1600 1000 --python scenes/screenshots.py -- /tmp/Xvfb_screen0 docs/images
"""

import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy
import numpy as np

blender: Any = bpy  # the stubs do not know an add-on's operators and properties
ops = blender.ops.motionloom
PACKAGE = next(name for name in blender.context.preferences.addons.keys() if name.endswith("motionloom"))  # noqa: SIM118
PANELS = {name: getattr(bpy.types, f"MOTIONLOOM_PT_{name}") for name in ("status", "takes", "make", "results")}
Waits = Iterator[float]  # the seconds that Blender needs to draw
_TABS = 22  # pixels at the sidebar's right


def window() -> Any:
    return blender.context.window_manager.windows[0]


def viewport() -> Any:
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def sidebar() -> Any:
    return next(region for region in viewport().regions if region.type == "UI")


def show_only(*names: str) -> None:
    for name, panel in PANELS.items():
        if panel.is_registered != (name in names):
            (bpy.utils.unregister_class if panel.is_registered else bpy.utils.register_class)(panel)


def screen() -> np.ndarray:
    """(rows, columns, RGBA) from the bottom up, out of Xvfb's XWD file. Blender's own screenshot is black there."""
    data = Path(sys.argv[-2]).read_bytes()
    width, height = np.frombuffer(data, ">u4", 6)[4:].tolist()
    pixels = np.frombuffer(data[-4 * width * height :], np.uint8).reshape(height, width, 4)[::-1, :, 2::-1]
    return np.dstack([pixels / 255, np.ones((height, width))])


def shoot(path: Path, *panels: str, sections: tuple[str, ...] = (), task: str = "", whole: bool = False) -> Waits:
    """Some of the panels, with some `sections` open. With `whole`, the viewport and the timeline are in it too."""
    show_only(*panels or PANELS)
    switches = blender.context.window_manager.motionloom_sections
    for name in (each.identifier for each in switches.bl_rna.properties if each.type == "BOOLEAN"):
        setattr(switches, name, name in sections)
    blender.context.scene.motionloom_task = task or blender.context.scene.motionloom_task
    for _ in range(2):  # lists find their size in the first
        viewport().tag_redraw()
        yield 0.5
    pixels, area, region = screen(), viewport(), sidebar()
    if whole:
        pixels = pixels[26 : area.y + area.height, : area.x + area.width]
    else:
        pixels = pixels[region.y + 8 : region.y + region.height, region.x : region.x + region.width - _TABS]
        pixels = pixels[max(np.flatnonzero(np.ptp(pixels[:, 8:-8, 0], axis=1) > 0.01)[0] - 12, 0) :]
    cropped = blender.data.images.new("cropped", pixels.shape[1], pixels.shape[0])
    cropped.pixels = pixels.ravel().tolist()
    cropped.save(filepath=str(path))
    blender.data.images.remove(cropped)


def clear() -> None:
    scene = blender.context.scene
    blender.data.batch_remove([*scene.objects, *blender.data.actions])
    scene.motionloom_models.entries.clear()
    scene.motionloom_direct.entries.clear()
    scene.motionloom_generate.seed = 0


def add(kind: str, name: str, **placed: Any) -> Any:
    """A mesh, which does not take the character's place as the active object."""
    rig = blender.context.view_layer.objects.active
    getattr(blender.ops.mesh, f"primitive_{kind}_add")(**placed)
    made = blender.context.view_layer.objects.active
    made.name, blender.context.view_layer.objects.active = name, rig
    return made


def tour(folder: Path) -> Waits:
    def task(name: str, *sections: str) -> Waits:
        return shoot(folder / f"{name}_panel.png", "make", task=name, sections=sections)

    scene = blender.context.scene
    clear()
    yield from shoot(folder / "first_sight.png", "status", "takes")
    ops.load_sample_walk()
    scene.frame_end = round(blender.context.object.animation_data.action.frame_range[1])
    scene.frame_set(118)
    yield from shoot(folder / "window.png", whole=True)
    ops.generate(path="Path", seed=1, speed=3)
    ops.keep_result()
    ops.generate(path="Path", seed=2)
    yield from shoot(folder / "results_panel.png", "results")
    scene.motionloom_shot.ground = scene.motionloom_shot.area = add("plane", "Hill", size=12)
    scene.motionloom_shot.target = add("cube", "Cup", size=0.1)
    blender.context.object.motionloom_takes.active_index = 1
    yield from shoot(folder / "takes_panel.png", "takes", sections=("take",))
    ops.match_bones()
    yield from shoot(folder / "bone_map_panel.png", "takes", sections=("rig", "bone_map"))
    for name in ("fill_keys", "fill_range", "ground", "look", "reach", "crowd", "clean", "key_poses"):
        yield from task(name)
    scene.motionloom_shot.ground = None
    yield from task("path")
    for _ in range(3):
        ops.add_step()
    yield from task("script")

    walker = blender.context.object
    ops.load_sample()
    blender.context.object.motionloom_rig.source_rig = walker
    yield from task("retarget")
    yield from task("performance")
    ops.learn()
    yield from task("continuation")
    yield from shoot(folder / "moves_panel.png", "make", task="performance", sections=("model",))
    engine, tracks = import_module(f"{PACKAGE}.engine"), Path(bpy.app.tempdir, "shot.json")
    engine.write_tracks(
        import_module(f"{PACKAGE}.engine.evaluate.lifting").film(engine.read_sample()[:90], 0.5, 1.0)[0], tracks
    )
    ops.load_tracks(filepath=str(tracks))
    yield from task("video")
    for label, start, end in (("reach", 1, 100), ("squat", 480, 560)):
        ops.add_label(label=label, start=start, end=end)
    ops.learn_labels()
    ops.next_uncertain()
    yield from task("labels")

    for load, name in ((ops.load_sample_dance, "dance"), (ops.load_sample_duet, "reaction")):
        clear()
        load()
        (ops.learn if name == "dance" else ops.learn_duet)()
        yield from task(name)
    yield from task("scene_for_two")
    clear()
    ops.load_sample_face()
    yield from shoot(folder / "face_panel.png", "takes", sections=("rig", "face"))


def run(waits: Waits) -> None:
    def whole_run() -> Waits:
        viewport().spaces.active.show_region_ui = True
        yield 1.5  # its tabs exist only after it has been drawn
        sidebar().active_panel_category = "Motion Loom"
        yield from waits
        show_only(*PANELS)

    def tick() -> float | None:
        with blender.context.temp_override(window=window(), area=viewport()):
            if (seconds := next(steps, None)) is None:
                blender.ops.wm.quit_blender()
            return seconds

    preferences, steps = blender.context.preferences, whole_run()
    preferences.use_preferences_save, preferences.view.show_splash, preferences.system.use_region_overlap = (
        False,
        False,
        False,
    )
    bpy.app.timers.register(tick, first_interval=1.0)


if __name__ == "__main__":
    run(tour(Path(sys.argv[-1]).resolve()))
