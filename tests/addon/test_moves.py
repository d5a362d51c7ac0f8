"""The list of a model's moves, and their markers."""

import bpy
import pytest
from blender import module, refused

ops = bpy.ops.motionloom


@pytest.fixture
def model(scene):
    ops.load_sample()
    ops.learn()
    return scene.motionloom_models.active


def marked():
    return [marker.name.removeprefix("Loom: ") for marker in bpy.context.object.animation_data.action.pose_markers]


def test_moves_are_listed_with_pictures_and_marked_on_takes_and_results(model):
    names = model.moves.keys()
    assert (
        len(names) == 4 and marked() == 3 * names and all(4 < move.seconds < 9 and move.picture for move in model.moves)
    )
    module("addon.moves.pictures").icon_of(model.moves[0].picture)
    assert max(next(iter(module("addon.moves.pictures")._collections[0].values())).image_pixels_float) == 1
    ops.generate(seconds=30)
    assert set(marked()) == set(names)


def test_a_renamed_move_keeps_its_markers_its_script_and_its_name_in_a_file(model, scene, engine, tmp_path):
    step = scene.motionloom_direct.entries.add()
    step.label = model.moves[3].name
    model.moves[3].name = "deep, squat"
    model.moves[2].name = "Deep Squat"
    assert model.moves.keys()[2:] == ["sway", "deep squat"] and step.label == marked()[3] == "deep squat"
    ops.generate(script="deep squat 3 s")
    assert marked() == ["deep squat"] and "deep squat" in model.label_names()
    model.moves[0].use, model.moves[1].weight = False, 2
    ops.export_model(filepath=str(tmp_path / "m.loom"))
    assert [(move.name, move.weight) for move in engine.load(tmp_path / "m.loom").moves][::3] == [
        ("arms 1", 0),
        ("deep squat", 1),
    ]
    ops.generate(seconds=40)
    assert set(marked()) == set(model.moves.keys()[1:])


def test_a_move_is_played_and_merged(model):
    model.active_move_index, model.moves[0].name = 1, "arms"
    ops.play_move()
    assert marked() == ["arms 2"]
    refused(ops.merge_move, "no other move", into="arms 2")
    ops.merge_move(into="arms")
    assert model.moves.keys() == ["arms", "sway", "crouch"] and model.moves[0].seconds > 10 and len(bpy.data.texts) == 1


def test_a_scripts_steps_are_reordered(model, scene):
    for _ in range(3):
        ops.add_step()
    ops.move_step(step=-1)
    assert [step.label for step in scene.motionloom_direct.entries] == ["arms 1", "sway", "arms 2"]
