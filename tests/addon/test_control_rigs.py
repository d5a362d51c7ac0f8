"""Rigs that are posed through controls: Rigify's, and a hand-made one with IK legs."""

import bpy
import numpy as np
import pytest
from blender import done, edit, empty_file, heads, inventory, keyed_bones, keys, module, select_bones, structure
from window import TIMER

ops = bpy.ops.motionloom
SHOWN = ["DEF-spine", "DEF-spine.006", "DEF-shin.L", "DEF-foot.L", "DEF-toe.R", "DEF-forearm.L", "DEF-hand.R"]
SOURCE = ["Hips", "Head", "LeftLeg", "LeftFoot", "RightToeBase", "LeftForeArm", "RightHand"]


@pytest.fixture(scope="module")
def rigify_file(tmp_path_factory):
    empty_file()
    bpy.ops.preferences.addon_enable(module="rigify")
    bpy.ops.object.armature_basic_human_metarig_add()
    bpy.ops.pose.rigify_generate()
    bpy.data.objects.remove(bpy.data.objects["metarig"])
    path = str(tmp_path_factory.mktemp("rigify") / "character.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.preferences.addon_disable(module="rigify")
    return path


@pytest.fixture
def rigify(rigify_file, scene):
    bpy.ops.wm.open_mainfile(filepath=rigify_file)
    bpy.context.scene.render.fps = 30
    bpy.context.view_layer.objects.active = bpy.data.objects["rig"]
    return bpy.context.object


@pytest.fixture(scope="module")
def model_file(engine, take, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "legs.loom"
    engine.learn(take).save(path)
    return str(path)


def switch(rig, name, value):
    for bone in rig.pose.bones:
        if name in bone:
            bone[name] = value


def off_pose(rig, frames, clip):
    """How far the shown joints are from a clip's."""
    wanted = module("engine").world_points(clip)[np.array(frames) - 1][:, [clip.skeleton.index(n) for n in SHOWN]]
    # Rigify's IK stretches a leg before it is quite straight, which leaves the knee a little ahead.
    return (np.linalg.norm(heads(rig, frames, SHOWN) - wanted, axis=-1) / [1, 1, 2.5, 1, 1, 1, 1]).max()


@pytest.mark.parametrize(
    ("switches", "used", "unused"),
    [
        ({}, {"foot_ik.L", "thigh_ik.L", "hand_ik.R"}, {"shin_fk.L", "thigh_ik_target.L"}),
        ({"pole_vector": True}, {"foot_ik.L", "thigh_ik_target.L"}, {"shin_fk.L"}),
        ({"IK_FK": 1.0}, {"thigh_fk.L", "shin_fk.L", "upper_arm_fk.R"}, {"foot_ik.L"}),
    ],
)
def test_mocap_is_keyed_on_rigifys_controls_as_they_are_switched(rigify, engine, take, switches, used, unused):
    for name, value in switches.items():
        switch(rigify, name, value)
    before, source = structure(rigify), engine.read(take)[150:240]
    target = module("addon.actions.targets").target_of(rigify)
    clip = module("engine.api").fit_take(source, target).clip
    additions = module("addon.blender.refs").Additions()
    made = done(
        module("addon.actions.writing").write_action(rigify, clip, "a", additions, first_frame=1, rate=30)
    ).get()
    module("addon.blender.compat").assign(rigify, made)
    assert off_pose(rigify, range(1, 91, 6), clip) < 0.012
    assert used | {"torso"} <= keyed_bones(made, moving=True) and not (unused | {"root"}) & keyed_bones(
        made, moving=True
    )
    assert not any(name.startswith(("DEF", "ORG", "MCH", "VIS")) for name in keyed_bones(made))
    assert structure(rigify) == before and len(bpy.data.scenes) == 1
    # The switches are keyed too, so it plays the same after they were changed.
    switch(rigify, "IK_FK", 0.5)
    assert off_pose(rigify, [40], clip) < 0.012


def test_a_mocap_model_drives_rigify_with_planted_feet(rigify, model_file):
    rigify.pose.bones["root"].location = (2, 0, 0)
    ops.import_model(filepath=model_file)
    ops.generate(seconds=5, seed=1)
    hips, toe = heads(rigify, range(1, 150, 3), ["DEF-spine", "DEF-toe.R"]).swapaxes(0, 1)
    assert np.ptp(hips[:, 2]) > 0.3 and abs(hips[0, 0] - 2) < 0.05
    assert np.ptp(toe, axis=0).max() < 0.03
    assert toe[:, 2].mean() == pytest.approx(rigify.data.bones["DEF-toe.R"].head_local.z, abs=0.01)


def key_by_hand(rig):
    """Squats with a nod, with sparse keys on controls that no single joint stands for."""
    bones = rig.pose.bones
    for step, frame in enumerate(range(1, 182, 15)):
        down = step % 2 * (0.25 + 0.02 * (step % 3))
        bones["torso"].location.z, bones["hand_ik.L"].location.z = -down, -down
        bones["chest"].rotation_quaternion = (1, down, 0, 0)
        for name, prop in (("torso", "location"), ("hand_ik.L", "location"), ("chest", "rotation_quaternion")):
            bones[name].keyframe_insert(prop, frame=frame)
    return rig.animation_data.action


def test_what_a_rig_visibly_does_is_learned_and_continued(rigify):
    action, scene = key_by_hand(rigify), bpy.context.scene
    scene.frame_set(70)
    before, source = inventory(), heads(rigify, range(1, 182), SHOWN)
    scene.frame_set(70)
    clip = done(module("addon.actions.reading").read_action(rigify, action, 30))[0]
    assert inventory() == before and scene.frame_current == 70
    assert off_pose(rigify, range(1, 182, 9), clip) < 1e-4

    ops.learn()
    assert "legs: 2" in scene.motionloom_models.active.details
    scene.frame_set(70)
    ops.predict(seconds=1)
    assert np.abs(heads(rigify, range(1, 71), SHOWN) - source[:70]).max() < 1e-3
    assert np.abs(heads(rigify, range(71, 101), SHOWN) - source[70:100]).max() < 0.08
    ops.generate(seconds=4)
    made = heads(rigify, range(1, 121), SHOWN)
    assert np.ptp(made[:, 0, 2]) > 0.2 and np.ptp(made[:, 3], axis=0).max() < 0.005
    assert "chest" in keyed_bones(rigify.animation_data.action, moving=True)


def test_chosen_controls_move_with_the_body_that_the_others_key(rigify, model_file):
    action = key_by_hand(rigify)
    legs = heads(rigify, range(1, 60, 5), SHOWN[:4])
    select_bones(rigify, ["hand_ik.R"])
    ops.choose_bones()
    ops.import_model(filepath=model_file)
    ops.generate(seconds=2)
    assert keys(action).items() <= keys(rigify.animation_data.action).items()
    assert np.allclose(heads(rigify, range(1, 60, 5), SHOWN[:4]), legs, atol=1e-5)
    shoulder, hand = heads(rigify, range(1, 60, 5), ["DEF-upper_arm.R", "DEF-hand.R"]).swapaxes(0, 1)
    assert np.ptp(hand, axis=0).max() > 0.1 and np.linalg.norm(hand - shoulder, axis=1).max() < 0.56


def test_a_linked_rig_is_refused_and_its_override_keeps_its_results(rigify_file, model_file, tmp_path):
    with bpy.data.libraries.load(rigify_file, link=True) as (_, wanted):
        wanted.objects = ["rig"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    bpy.context.view_layer.objects.active = wanted.objects[0]
    ops.import_model(filepath=model_file)
    with pytest.raises(RuntimeError, match="library override"):
        ops.generate()
    rig = wanted.objects[0].override_hierarchy_create(bpy.context.scene, bpy.context.view_layer, do_fully_editable=True)
    bpy.context.view_layer.objects.active = rig
    ops.generate(seconds=2)
    ops.add_take()
    ops.match_bones()
    expected = heads(rig, [1, 30], SHOWN)
    for _ in range(2):
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    rig = bpy.context.view_layer.objects.active
    assert np.allclose(heads(rig, [1, 30], SHOWN), expected, atol=1e-5) and np.ptp(expected, axis=0).max() > 0.05
    assert rig.motionloom_takes.entries[0].action == rig.animation_data.action
    assert rig.motionloom_rig.entries["DEF-shin.L"].source == "LeftLeg"


def test_a_rigify_partner_reacts_and_answers_live(rigify):
    ops.load_sample_duet()
    ops.learn_duet()
    setup, scene = bpy.context.scene.motionloom_duet, bpy.context.scene
    ops.react()
    frames = range(20, 100, 10)
    expected = heads(setup.partner, frames, SOURCE)[:, 0, :2]
    ops.react(partner="rig")
    found, leader = heads(rigify, frames, SHOWN)[:, 0, :2], heads(setup.leader, frames, SOURCE)[:, 0, :2]
    # Its arms are longer than the sample's, so it keeps to the same side but a little farther away.
    farther = np.linalg.norm(found - leader, axis=1) - np.linalg.norm(expected - leader, axis=1)
    assert np.abs(found - expected).max() < 0.15 and 0 < farther.mean() < 0.15
    rigify.animation_data.action = None
    ops.live(partner="rig")
    live = heads(rigify, range(1, 91), SHOWN)
    ops.live()
    assert np.abs(live[19::10, 0, :2] - expected).max() < 0.3 and np.abs(live[5:, 3, 2]).max() < 0.3
    assert scene.frame_current == 90


def test_a_foot_that_is_parented_to_the_root_and_leads_its_leg(learned):
    """The commonest hand-made rig: its parenting does not follow its anatomy, and every bone is set to deform."""
    learned.animation_data.action = None
    learned.motionloom_takes.entries.clear()
    for bone in learned.pose.bones:
        bone.matrix_basis.identity()
    with edit(learned) as bones:
        for side in ("Left", "Right"):
            bones[side + "Foot"].parent = None
            bones[side + "UpLeg"].tail.y = bones[side + "Leg"].head.y = -0.03
            pole = bones.new(side + "Pole")
            pole.head = bones[side + "Leg"].head
            pole.head.y -= 0.5
            pole.tail = (*pole.head[:2], pole.head.z + 0.1)
    for side in ("Left", "Right"):
        reach = learned.pose.bones[side + "Leg"].constraints.new("IK")
        reach.target, reach.subtarget, reach.chain_count = learned, side + "Foot", 2
        reach.pole_target, reach.pole_subtarget, reach.pole_angle = learned, side + "Pole", -np.pi / 2
    ops.generate(seconds=6, seed=1)
    keyed = keyed_bones(learned.animation_data.action, moving=True)
    assert {"Hips", "LeftFoot", "LeftPole", "LeftArm"} <= keyed and not {"LeftLeg", "LeftUpLeg"} & keyed
    hips, knee, ankle = heads(learned, range(1, 180, 3), ["Hips", "RightLeg", "RightFoot"]).swapaxes(0, 1)
    assert np.ptp(hips[:, 2]) > 0.3 and np.ptp(ankle, axis=0).max() < 0.05
    assert np.ptp(np.linalg.norm(knee - ankle, axis=1)) < 0.005 and (knee - ankle)[:, 1].min() < -0.15
    ops.learn()
    assert "legs: 2" in bpy.context.scene.motionloom_models.active.details


def test_a_job_first_tries_the_controls_in_steps_that_leave_nothing_between_them(
    rigify, window, model_file, monkeypatch
):
    ops.import_model(filepath=model_file)
    control_rigs, before = module("addon.rigs.control_rigs"), inventory()
    window.press(ops.generate, seconds=1)
    window.run_to("Trying the controls")
    steps = 0
    while window.step.startswith("Trying the controls"):
        assert inventory() == before
        window.send(TIMER)
        steps += 1
    assert steps > 2 and not list(control_rigs.discover_controls(rigify))
    stepped = control_rigs.control_rig(rigify)
    control_rigs.forget()
    monkeypatch.setattr(control_rigs, "_NUDGES_A_STEP", 10_000)
    assert control_rigs.control_rig(rigify).plan.handles == stepped.plan.handles


def test_a_job_stops_if_the_selection_changes_while_the_controls_are_tried(rigify, window, take):
    other = bpy.data.objects.new("other", rigify.data.copy())
    bpy.context.scene.collection.objects.link(other)
    before = inventory()
    window.press(ops.import_takes, filepath=str(take), use_active=True)
    bpy.context.view_layer.objects.active = other
    assert window.finish() == {"CANCELLED"} and inventory() == before


def test_a_rig_that_is_switched_while_its_controls_are_tried_gives_a_message(rigify):
    work = module("addon.rigs.control_rigs").discover_controls(rigify)
    next(work)
    switch(rigify, "IK_FK", 1.0)
    with pytest.raises(module("engine.errors").LoomError, match="changed while"):
        done(work)


def test_root_motion_goes_on_rigifys_root_control(rigify, engine, tmp_path):
    engine.learn(module("engine.samples").ROUTINE.with_name("walk.bvh")).save(tmp_path / "walk.loom")
    ops.import_model(filepath=str(tmp_path / "walk.loom"))
    ops.generate(seconds=2, root_motion="hips")
    wanted = heads(rigify, [1, 30, 60], SHOWN)
    ops.move_root_motion(root_motion="root")
    assert np.abs(heads(rigify, [1, 30, 60], SHOWN) - wanted).max() < 0.02 and not any(rigify.location)
    under = heads(rigify, [1, 30, 60], ["root", "DEF-spine"])[..., :2]
    assert np.abs(under[:, 0] - under[:, 1]).max() < 0.15 < 1 < np.ptp(under[:, 0], axis=0).max()
