"""The sidebar as an animator uses it: each press has the arguments that the drawn button holds."""

import json
import re
import runpy

import bpy
import numpy as np
import pytest
from blender import heads, inventory, module
from characters import vertices
from sidebar import button, click, drawn, tasks
from window import ESC

ops = bpy.ops.motionloom
ROWS = 33  # of 24.4 pixels with their gaps, in the 815 that a screen of 1000 leaves the sidebar


def playing():
    return bpy.context.object.animation_data.action


def test_one_press_sends_a_skinned_character_along_a_path_clear_of_the_cube(window, scene):
    bpy.ops.mesh.primitive_cube_add()
    click(window, "load_sample_walk")
    rig, path = bpy.context.object, module("addon.assets.paths").path_points(scene.motionloom_direct.curve)
    assert scene.frame_end == playing().frame_range[1] > 300 and scene.motionloom_task == "path"
    hips = heads(rig, range(1, scene.frame_end + 1, 5), ["Hips"])[:, 0, :2]
    assert np.linalg.norm(hips[:, None] - path[:, :2], axis=-1).min(1).max() < 0.15 and np.abs(hips).max(1).min() > 1.5
    assert np.linalg.norm(hips[[0, -1]] - path[[0, -1], :2], axis=1).max() < 0.15
    heights = vertices(rig, range(100, 132, 2))[..., 2]
    assert np.abs(heights.min(1)).max() < 0.01 and 1.65 < heights.max() < 1.8


@pytest.mark.parametrize("state", ["empty", "face", "result"])
def test_every_task_draws_and_fits_the_screen(state, request):
    if state == "face":
        ops.load_sample_face()
    elif state == "result":
        request.getfixturevalue("learned")
        ops.generate(seconds=1, count=6)
        ops.match_bones()
    for task in tasks():
        assert drawn(task).height + 3 <= ROWS, task  # with three headers
        assert button("keep_result").top + 3 < ROWS - 3
        usual = [each.text for each in drawn(task).placed()]
        assert not {"Pruning", "Prototypes", "States"} & set(usual) and len(list(drawn(task, True).placed())) >= len(
            usual
        )


def test_a_button_is_handed_all_that_its_form_shows_and_nothing_else(learned, scene):
    scene.motionloom_generate.loop, scene.motionloom_generate.speed, scene.motionloom_generate.bpm = True, 2, 100
    unshown = {"model", "learn_first", "advance_seed", "script"}
    for task, name in {
        "performance": "generate",
        "path": "generate",
        "crowd": "scatter",
        "fill_range": "inbetween",
        "continuation": "predict",
    }.items():
        found, layout = button(name, task, True), drawn(task, True)
        first, last = (
            next(each.top for each in layout.placed() if each.text == text) for text in ("Learn", "Model and Moves")
        )
        shown = {
            each.name for each in layout.placed() if each.kind == "setting" and each.active and first < each.top < last
        }
        shown = {{"curve": "path", "next_action": "action"}.get(name, name) for name in shown}
        assert set(found.button.arguments) - unshown == shown & set(found.button.bl_rna.properties.keys()), task
        # Blender would fill in any other from the last press.
        assert all(
            each.is_skip_save
            for each in found.button.bl_rna.properties
            if each.is_runtime and each.identifier not in shown
        ), task
    assert "speed" not in button("generate", "performance").button.arguments


def test_generate_learns_first_and_then_names_its_model(window, rig, scene):
    scene.motionloom_generate.seconds, scene.motionloom_models.options.mirror = 3, True
    assert button("generate").text == "Learn and Generate"
    ops.remove_take()
    assert click(window, "generate") == {"FINISHED"}
    assert [take.action.name for take in rig.motionloom_takes.entries] == ["legs"]
    (model,) = scene.motionloom_models.entries
    assert button("generate").text == "Generate from legs" and scene.frame_end == 90
    assert module("engine").Model.from_bytes(model.contents()).settings.mirror
    click(window, "generate")
    assert len(scene.motionloom_models.entries) == 1 and playing().name == "legs seed 1"


def test_a_refusal_or_esc_after_learning_first_leaves_no_model(window, rig, scene):
    before, source = inventory(), playing()
    with pytest.raises(RuntimeError, match="somersault"):
        ops.generate(script="somersault 2 s")
    window.press(ops.generate)
    window.run_until(lambda: scene.motionloom_models.entries)
    window.send(ESC)
    assert inventory() == before and not source.pose_markers


def test_each_character_keeps_its_own_model(window, learned, take, scene):
    ops.import_takes(filepath=str(take))
    other = bpy.context.object
    assert button("generate").text == "Learn and Generate"
    ops.choose_model(model="legs")
    assert button("generate").button.arguments["model"] == "legs"
    click(window, "learn")
    assert button("generate").button.arguments["model"] == "legs.001"
    bpy.context.view_layer.objects.active = learned
    assert button("generate").button.arguments["model"] == "legs"
    ops.add_take(action=other.animation_data.action.name)
    assert "have changed" in " ".join(each.text for each in drawn().placed())


def test_a_characters_idle_walk_and_run_are_listed_by_one_press(window, rig):
    source = playing()
    for name in ("Jump_Idle", "Idle", "Walking_Backwards_A", "Walking_A", "Attack"):
        source.copy().name = name
    ops.remove_take()
    click(window, "list_takes", stays=False)
    assert [take.action.name for take in rig.motionloom_takes.entries] == ["Idle", "Walking_A"]
    ops.list_takes(which="all")
    ops.list_takes(which="gaits")
    assert [take.use for take in rig.motionloom_takes.entries] == [True, True, False, False, False, False]


def test_kept_results_stay_listed_and_the_frame_range_follows_the_one_that_plays(window, learned, scene):
    for seconds in (1, 2, 3):
        scene.motionloom_generate.seconds = seconds
        click(window, "generate")
    listed = module("addon.results.properties").listed_results
    first, second, _ = (each.action for each in listed(learned))
    scene.motionloom_playing_result = list(bpy.data.actions).index(second)
    assert playing() == second and scene.frame_end == 60
    click(window, "keep_result")
    assert [each.action for each in listed(learned)][:2] == [first, second]
    ops.step_result()
    assert scene.frame_end == 90
    click(window, "discard_result")
    click(window, "discard_result")
    assert playing() == second and scene.frame_end == 60 and len(listed(learned)) == 1
    scene.motionloom_fit_range = False
    click(window, "generate")
    assert scene.frame_end == 60
    click(window, "discard_rest")
    assert playing() == second and len(bpy.data.actions) == 2
    click(window, "unkeep_result")
    click(window, "discard_result")
    assert playing().name == "legs" and len(bpy.data.actions) == 1


def test_a_script_leaves_the_frame_range_alone(learned, scene):
    ops.generate(seconds=2)
    assert scene.frame_end == 250


def test_an_import_from_the_sidebar_is_human_sized_and_in_view(window, engine, tmp_path, scene):
    reorient = module("engine.motion.spaces").reorient
    take = engine.read_sample()[:45]
    take.translations[:, 0, 0] += 30
    engine.write(reorient(take, np.eye(3), 0.45 / 0.0254), tmp_path / "inches.bvh")
    window.click(ops.import_takes, filepath=str(tmp_path / "inches.bvh"), human_size=True)
    head = heads(bpy.context.object, [1], ["Head"])[0, 0]
    assert (
        head == pytest.approx(engine.world_points(take)[0, 4, [0, 2, 1]] * [1, -1, 1], abs=1e-3)
        and scene.frame_end == 45
    )
    view = next(
        area for area in bpy.context.window_manager.windows[0].screen.areas if area.type == "VIEW_3D"
    ).spaces.active.region_3d
    assert np.linalg.norm(np.array(view.view_location) - head) < 1 and 2 < view.view_distance < 6


def test_progress_needs_no_open_panel_and_esc_stops_the_playback_first(window, learned, monkeypatch):
    jobs, rest = module("addon.jobs"), [each.top for each in drawn().placed() if each.kind == "button"]
    assert "HIDE_HEADER" in bpy.types.MOTIONLOOM_PT_status.bl_options
    window.press(ops.generate)
    assert (
        next(drawn().placed()).kind == "progress"
        and [each.top for each in drawn().placed() if each.kind == "button"] == rest
    )
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "is_playing", lambda: True)
        assert window.send(ESC) == {"PASS_THROUGH"} and jobs.is_running()
    assert window.send(ESC) == {"CANCELLED"} and next(drawn().placed()).kind == "label"


def test_a_button_warns_once_briefly_and_never_of_what_is_routine():
    notes, routine = module("addon.notes"), module("engine.reporting").Routine
    usual = [routine(f"take {n}: its first frame was left out.") for n in range(30)]
    assert notes.reports("Done", usual, True) == [("INFO", "Done")]
    assert notes.latest == ["take 0 and 29 more: its first frame was left out."] and not notes.has_warnings()
    warning = "The target is out of reach. " + "Here is what to do. " * 9
    assert notes.reports("Done", [*usual, warning], True)[1:] == [
        ("WARNING", "The target is out of reach. See the sidebar's Notes")
    ]
    assert notes.reports("Done", [warning], True) == [("INFO", "Done")] and notes.latest == [warning]
    assert notes.reports("Done", [*usual, warning], False)[1:] == [("WARNING", each) for each in (*usual, warning)]


def test_a_routine_notice_is_still_routine_when_it_comes_from_the_child(window, files):
    window.click(ops.import_takes, filepath=str(files / "leg_01.amc"))
    assert module("addon.notes").latest and not module("addon.notes").has_warnings()


@pytest.mark.parametrize(
    ("source", "ending", "name"),
    [
        ("legs", "seed 3", "legs seed 3"),
        ("legs seed 3 clean.001", "continued 2", "legs seed 3 continued 2"),
        ("clean", "keys", "clean keys"),
        ("Armature|Walking_Backwards_Slowly +12", "seed 14", "Walking_Backwards seed 14"),
        ("HDM_bk_01-01_01_120 seed 1200", "grounded", "HDM_bk seed 1200 grounded"),
    ],
)
def test_results_have_short_names_that_keep_their_seed(source, ending, name):
    assert module("addon.results.naming").result_name(source, ending) == name


def test_a_proposal_leaves_no_sliver_beside_a_range_of_the_users(rig, engine):
    ranges, timing = playing().motionloom_labels, module("addon.blender.curves").Timing(0, 1, 360, 30)
    ranges.add("squat", 60, 120)
    ranges.propose([engine.Label("legs", "squat", *span) for span in ((1.6, 6), (7, 7.1), (8, 8.5))], timing)
    assert [(each.start, each.end) for each in ranges.entries if each.proposed] == [(120, 180), (240, 255)]


def test_every_text_of_the_sidebar_and_every_message_can_be_translated(root, learned, tmp_path, scene, monkeypatch):
    ops.generate(seconds=1)
    model = scene.motionloom_models.active  # what it says of itself is stored in English
    model.details, model.summary, model.advice, model.active_move.about = "", "", "", ""
    translation, english = (
        module("addon.translation"),
        runpy.run_path(str(root / "tools" / "translation.py"))["texts"](),
    )
    # Only the letters change, so that a line that is wrapped is known too.
    catalogue = {each: re.sub("[A-Za-z]", "ö", each) for each in english}
    (tmp_path / "de_DE.json").write_text(json.dumps(catalogue), "utf-8")
    translation.detach()
    translation.attach(tmp_path)
    monkeypatch.setattr(translation, "look_up", lambda text: catalogue.get(text, text))  # the wheel has no languages
    try:
        texts = {each.text for task in tasks() for each in drawn(task, True).placed()}
        message = translation.translated("Head {1} has no action to learn from. Give it one, or use Import Takes.")
        made = translation.translated("Made legs seed 0 and 2 more")
    finally:
        translation.detach()
        translation.attach()
    english_left = {text for text in texts if re.search("[A-Za-z]{2}", re.sub("legs( seed 0)?", "", text))}
    assert len(texts) > 80 and not english_left
    assert message.startswith("Head {1} ööö öö öööööö") and made.startswith("öööö legs seed 0")


@pytest.mark.parametrize(("size", "expected"), [(100, 1), (3, 3)])
def test_a_character_file_is_rescaled_only_if_its_unit_must_be_wrong(rig, scene, tmp_path, size, expected):
    head, scene.frame_end, rig.scale = heads(rig, [1], ["Head"]), 5, (size,) * 3
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
        bpy.ops.export_scene.fbx(
            filepath=str(tmp_path / "giant.fbx"), bake_anim_use_all_actions=False, bake_anim_use_nla_strips=False
        )
    ops.import_takes(filepath=str(tmp_path / "giant.fbx"), human_size=True)
    assert bpy.context.object != rig and heads(bpy.context.object, [1], ["Head"]) == pytest.approx(
        expected * head, abs=0.02
    )


def test_a_path_finds_the_characters_own_walk_and_the_character_stays_while_the_path_is_selected(window, scene):
    ops.import_takes(
        directory=str(module("engine.samples").LOCOMOTION), files=[{"name": "idle.bvh"}, {"name": "walk.bvh"}]
    )
    rig = bpy.context.object
    rig.name, body = "Armature", bpy.data.objects.new("Knight_Body", bpy.data.meshes.new("Body"))
    body.parent = rig
    rig.motionloom_takes.entries.clear()
    drawn("path")
    bpy.ops.curve.primitive_bezier_circle_add(radius=2)
    scene.motionloom_direct.curve = bpy.context.object
    assert click(window, "generate") == {"FINISHED"} and rig.animation_data.action.name == "Knight seed 0"
    assert [take.action.name for take in rig.motionloom_takes.entries] == ["idle", "walk"]
    bpy.data.objects.remove(rig)
    assert not ops.generate.poll()
