import bpy
from blender import inventory, keys, refused

ops = bpy.ops.motionloom


def test_results_are_stepped_through_kept_and_discarded(learned):
    ops.generate(seconds=2, seed=5, count=3)
    first = learned.animation_data.action
    ops.step_result(step=-1)
    last = learned.animation_data.action.name
    ops.discard_result()
    assert last.endswith("7") and last not in bpy.data.actions
    kept = learned.animation_data.action
    ops.keep_result()
    refused(ops.discard_result, "not kept yet")
    ops.step_result()
    assert learned.animation_data.action == first and kept.use_fake_user and len(learned.motionloom_results) == 1


def test_discarding_everything_leaves_the_file_as_it_was(learned):
    source, before = learned.animation_data.action, inventory()
    ops.generate(seconds=2)
    bpy.context.scene.frame_set(50)
    ops.predict(count=2)
    ops.step_result(step=-1)
    for _ in range(3):
        ops.discard_result()
    assert learned.animation_data.action == source and inventory() == before


def test_a_result_in_use_elsewhere_is_not_deleted(learned):
    ops.generate(seconds=2)
    name = learned.animation_data.action.name
    ops.add_take(action=name)
    ops.discard_result()
    assert name in bpy.data.actions and learned.animation_data.action.name != name


def test_a_face_that_played_nothing_plays_nothing_again():
    ops.load_sample_face()
    ops.learn()
    animation = bpy.context.object.data.shape_keys.animation_data
    animation.action, count = None, len(bpy.data.actions)
    ops.generate(seconds=2)
    ops.discard_result()
    assert animation.action is None and len(bpy.data.actions) == count


def test_a_saved_result_can_be_made_again_from_its_recipe(learned, tmp_path):
    source = learned.animation_data.action.name
    ops.generate(seconds=3, seed=4, count=2, variation=0.8)
    ops.step_result()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    animation = bpy.context.object.animation_data
    result, animation.action = animation.action, bpy.data.actions[source]
    bpy.context.scene.frame_set(1)
    recipe = result.motionloom_recipe
    assert recipe.arguments()["seed"] == 5
    getattr(ops, recipe.operator)(model=recipe.model, **recipe.arguments())
    assert animation.action != result and keys(animation.action) == keys(result)
