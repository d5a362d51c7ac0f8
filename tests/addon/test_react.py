import bpy
import numpy as np
import pytest
from blender import empty_file, heads, inventory, keys, module, played

ops = bpy.ops.motionloom
FRAMES = range(1, 160)


@pytest.fixture(scope="module")
def learned_duet(installed, tmp_path_factory):
    """A file of the sample, with its first handshake on the rigs and left out of the duet."""
    empty_file()
    bpy.context.scene.render.fps, path = 30, str(tmp_path_factory.mktemp("duet") / "duet.blend")
    ops.load_sample_duet()
    bpy.context.scene.motionloom_duet.entries[0].use = False
    ops.learn_duet()
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    return path


@pytest.fixture
def scene(scene, request):
    if "both" in request.fixturenames:
        bpy.ops.wm.open_mainfile(filepath=request.getfixturevalue("learned_duet"))
    return bpy.context.scene


@pytest.fixture
def both(scene):
    return bpy.data.objects["Leader"], bpy.data.objects["Partner"]


def palms(rig, frames):
    matrices = played(rig, frames, ["RightHand"])[:, 0]
    return matrices[:, :3, 3] + matrices[:, :3, 1] * rig.data.bones["RightHand"].length / 2


def grips(leader, partner, frames=FRAMES):
    return np.linalg.norm(palms(leader, frames) - palms(partner, frames), axis=1)


def live_handlers():
    handlers = [*bpy.app.handlers.frame_change_post, *bpy.app.handlers.load_pre]
    timer = bpy.app.timers.is_registered(module("addon.react.live")._on_timer)
    return sum("motionloom" in handler.__module__ for handler in handlers) + timer


def test_react_keys_a_new_action_whose_hand_meets_the_leaders(both):
    leader, partner = both
    source = partner.animation_data.action
    before, truth, held = keys(source), heads(partner, FRAMES), grips(leader, partner) < 0.02
    ops.react()
    assert partner.animation_data.action.name == "handshake_1 reaction" and keys(source) == before
    assert np.linalg.norm(heads(partner, FRAMES) - truth, axis=-1).mean() < 0.06
    assert held.sum() > 30 and grips(leader, partner)[held].max() < 0.03


def test_react_gives_alternatives(both):
    ops.react(seed=1, count=3)
    made = [action for action in bpy.data.actions if "reaction" in action.name]
    assert len(made) == 3 and len({str(keys(action)) for action in made}) > 1


def test_generate_both_keys_a_scene_on_the_two_rigs_and_loses_nothing(both):
    leader, partner = both
    before, sources, frames = inventory(), [rig.animation_data.action for rig in both], range(1, 600)
    ops.generate_both(seconds=20, seed=1)
    assert [rig.animation_data.action.name for rig in both] == ["Leader scene 1", "Partner scene 1"]
    assert all(tuple(rig.animation_data.action.frame_range) == (1, 600) for rig in both)
    apart = np.linalg.norm(heads(leader, frames, ["Hips"]) - heads(partner, frames, ["Hips"]), axis=-1)
    assert apart.min() > 0.4 and apart.max() < 2.2 and (grips(leader, partner, frames) < 0.03).sum() > 20
    for rig in both:
        bpy.context.view_layer.objects.active = rig
        ops.discard_result()
    assert inventory() == before and [rig.animation_data.action for rig in both] == sources


def test_the_partner_answers_wherever_the_two_objects_stand(both):
    leader, partner = both
    ops.react()
    plain = heads(partner, FRAMES)
    leader.location, leader.rotation_euler = (3, -2, 1), (0, 0, 2.1)
    partner.location, partner.rotation_euler = (-1, 5, 1), (0, 0, -0.4)
    ops.react(leader="Leader", partner="Partner")
    moved = np.array(leader.matrix_world)
    assert np.allclose(heads(partner, FRAMES), plain @ moved[:3, :3].T + moved[:3, 3], atol=0.005)


def test_a_duet_from_the_command_line_drives_the_rigs_in_either_role(scene, engine, tmp_path):
    engine.learn_duet(*engine.read_sample_duets()).save(tmp_path / "duet.loom")
    ops.load_sample_duet()
    ops.import_model(filepath=str(tmp_path / "duet.loom"))
    leader = bpy.data.objects["Leader"]
    truth = heads(leader, FRAMES)
    ops.react(leader="Partner", partner="Leader", swap=True)
    assert leader.animation_data.action.name.endswith("reaction")
    assert np.linalg.norm(heads(leader, FRAMES) - truth, axis=-1).mean() < 0.03
    ops.generate(seconds=1)  # a duet is no model for this, so one is learned
    assert [model.kind for model in bpy.context.scene.motionloom_models.entries] == ["duet", "behaviour"]


def test_with_no_pairs_listed_the_two_rigs_takes_pair_up_or_are_named(scene, engine):
    for role, numbers in (("leader", "12"), ("partner", "1")):
        names = [{"name": f"push_{number}_{role}.bvh"} for number in numbers]
        ops.import_takes(directory=str(module("engine.samples").DUETS), files=names)
    before = inventory()
    with pytest.raises(RuntimeError, match=r"push_1_leader, push_2_leader.*push_1_partner"):
        ops.learn_duet()
    assert inventory() == before
    bpy.data.objects["push_1_leader"].motionloom_takes.entries[1].use = False
    ops.learn_duet()
    ops.react()
    assert bpy.context.object.animation_data.action.name == "push_1_leader reaction"


def test_live_poses_the_partner_and_record_keeps_what_was_seen(both, scene):
    leader, partner = both
    held, before = grips(leader, partner) < 0.02, inventory()
    scene.frame_set(1)
    ops.live()
    ops.record()
    seen = heads(partner, FRAMES)
    assert inventory() == before
    ops.record()
    assert partner.animation_data.action.name == "Partner live" and not live_handlers()
    assert np.allclose(heads(partner, FRAMES), seen, atol=1e-4)
    assert np.median(grips(leader, partner)[held]) < 0.03
    recipe = partner.animation_data.action.motionloom_recipe
    assert (recipe.operator, recipe.model, recipe.arguments()["meet_hands"]) == ("live", "Leader and Partner", True)
    ops.discard_result()
    assert inventory() == before


def test_a_short_run_by_hand_does_not_displace_the_leader_of_a_longer_one(both, scene, monkeypatch):
    leader, partner = both
    live, clock, led = module("addon.react.live"), iter(np.arange(1000) / 29.9), leader.animation_data.action
    monkeypatch.setattr(live, "monotonic", lambda: next(clock))
    scene.frame_set(100)
    ops.live()
    ops.record()
    for step in range(30):
        leader.location.x = step / 600
        bpy.context.view_layer.update()
        live._on_timer()
    heads(partner, range(1, 90))
    ops.record()
    assert leader.animation_data.action == led and partner.animation_data.action.frame_range[1] == 89
    assert [len(rig.motionloom_results) for rig in both] == [1, 2]


def test_live_follows_a_leader_who_is_moved_by_hand_and_records_both(both, scene, monkeypatch):
    leader, partner = both
    live, clock = module("addon.react.live"), iter(np.arange(1000) / 29.9)
    monkeypatch.setattr(live, "monotonic", lambda: next(clock))
    ops.live()
    ops.record()
    start = np.array(partner.pose.bones["Hips"].head)
    for step in range(150):  # timers do not fire with no window
        leader.location.x = min(step / 60, 1)
        bpy.context.view_layer.update()
        live._on_timer()
    ops.live()
    assert leader.animation_data.action.name == "Leader live"
    for rig in both:
        first, last = heads(rig, rig.animation_data.action.frame_range, ["Hips"])[:, 0]
        assert np.allclose(last - first, [1, 0, 0], atol=0.25)
    assert np.allclose(heads(partner, [1], ["Hips"])[0, 0], start, atol=1e-4)


def test_live_survives_scrubbing_undo_and_another_file(both, scene):
    truth = heads(both[1], [140, 20, 90])
    bpy.ops.ed.undo_push()
    ops.live()
    assert np.abs(heads(both[1], [140, 20, 90]) - truth).mean() < 0.1
    both[0].location.x = 5
    bpy.ops.ed.undo_push()
    assert heads(both[1], [30])[0, 0, 0] > 3
    bpy.ops.ed.undo()
    partner = bpy.data.objects["Partner"]
    assert np.abs(heads(partner, [140]) - truth[0]).mean() < 0.1 and live_handlers() == 3
    empty_file()
    assert not live_handlers()


def test_live_leaves_the_rig_as_it_was_and_stops_when_a_rig_is_deleted(both, scene):
    leader, partner = both
    partner.animation_data.action = None
    before = heads(partner, [1])
    ops.live()
    assert not np.allclose(heads(partner, [80]), before, atol=0.05)
    bpy.data.objects.remove(leader)
    scene.frame_set(81)
    live = module("addon.react.live")
    live._on_timer()
    assert "Leader was removed" in live.stopped_because and not live_handlers()
    assert np.allclose(heads(partner, [82]), before)
