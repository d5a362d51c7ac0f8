import bpy
import numpy as np
import pytest
from blender import curves, heads, inventory, keys

ops = bpy.ops.motionloom


@pytest.mark.parametrize("fps", [30, 24])
def test_the_new_action_holds_the_past_and_a_seamless_future(scene, take, fps):
    scene.render.fps = fps
    ops.import_takes(filepath=str(take))
    ops.learn()
    rig, now = bpy.context.object, 1 + 7 * fps
    rig["mood"] = 0.5
    rig.keyframe_insert('["mood"]', frame=3)
    source = rig.animation_data.action
    before, truth = keys(source), heads(rig, range(1, now + fps))
    scene.frame_set(now)
    ops.predict(seconds=2)

    result = rig.animation_data.action
    assert result.name == "legs continued" and keys(source) == before
    assert result.frame_range[1] == pytest.approx(now + 2 * fps)
    assert '["mood"]' in {curve.data_path for curve in curves(result)}
    made = heads(rig, range(1, now + fps))
    assert np.allclose(made[:now], truth[:now], atol=1e-4)
    assert np.abs(made[now:] - truth[now:]).max() < 0.1
    assert np.abs(np.diff(made[now - 3 :], 2, axis=0)).max() < 1.5 * np.abs(np.diff(truth, 2, axis=0)).max()


def test_alternatives_can_be_stepped_through_and_their_paths_are_the_hands_and_feet(learned, scene):
    source = learned.animation_data.action
    ops.generate(seconds=1)  # a result, but no alternative
    learned.animation_data.action = source
    scene.frame_set(200)
    ops.predict(seconds=5, count=3)
    seen = []
    for alternative in learned.motionloom_results[1:] * 2:
        assert learned.animation_data.action == alternative.action
        seen.append(heads(learned, [200, 350], ["LeftHand", "RightHand", "LeftFoot", "RightFoot"]))
        ends = alternative.action.motionloom_prediction.paths()[:, [0, -1]].reshape(-1, 3)
        assert np.abs(ends[:, None] - seen[-1].reshape(-1, 3)).max(-1).min(0).max() < 1e-4
        ops.step_prediction()
    assert not np.allclose(seen[0], seen[1], atol=0.01) and not np.allclose(seen[1], seen[2], atol=0.01)


def test_unfamiliar_motion_is_flagged(learned, engine, scene, tmp_path):
    scene.frame_set(200)
    ops.predict()
    assert learned.animation_data.action.motionloom_prediction.familiarity > 0.9
    engine.write(engine.read_sample()[:190], tmp_path / "arms.bvh")
    ops.import_takes(filepath=str(tmp_path / "arms.bvh"), use_active=True)
    scene.frame_set(75)
    ops.predict()
    assert learned.animation_data.action.motionloom_prediction.familiarity < 0.5


def test_what_cannot_be_continued_gets_a_message(learned, scene, files):
    def refused(frame, said):
        scene.frame_set(frame)
        before = inventory()
        with pytest.raises(RuntimeError, match=said):
            ops.predict()
        assert inventory() == before

    refused(1, "a single frame")
    refused(-5, "Move the playhead")
    ops.import_takes(filepath=str(files / "arm.bvh"))
    refused(3, "does not fit")


def test_pressing_again_gives_new_alternatives_and_a_script_gives_the_same(learned, scene):
    source, options, ends = learned.animation_data.action, scene.motionloom_predict, []
    for pressed in (False, True, True):
        learned.animation_data.action = source
        scene.frame_set(200)
        ops.predict(seconds=4, count=2, seed=options.seed, advance_seed=pressed)
        ops.step_prediction()
        ends.append(heads(learned, [320]))
    assert options.seed == 4 and np.allclose(ends[0], ends[1]) and not np.allclose(ends[1], ends[2], atol=0.01)


@pytest.mark.parametrize("fps", [24, 25, 30])
def test_the_message_names_the_frame_of_the_playhead(scene, take, capfd, fps):
    scene.render.fps = fps
    ops.import_takes(filepath=str(take))
    ops.learn()
    scene.frame_set(100)
    ops.predict(seconds=1)
    assert "from frame 100" in capfd.readouterr().out
