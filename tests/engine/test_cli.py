import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import motionloom


@pytest.fixture
def take(routine, tmp_path):
    motionloom.write(routine[:800], tmp_path / "take.bvh")
    return "take.bvh"


def test_demo_leaves_a_take_and_a_picture(command):
    status, said, _ = command("demo", "-o", "out")
    assert status == 0 and "not captured" in said
    assert motionloom.read("out/generated.bvh").seconds == 30
    assert np.asarray(Image.open("out/generated.png").convert("L")).std() > 10


def test_learn_and_generate_match_the_api(command, take):
    assert command("learn", take, "-o", "m.loom", "--memory", 2, "--source-fps", 60)[::2] == (0, "")
    assert command("generate", "m.loom", "-o", "a.bvh", "--seconds", 4, "--seed", 7, "--in-place")[0] == 0
    expected = motionloom.learn(take, memory=2, source_fps=60).generate(4, 7, in_place=True)
    assert np.allclose(*map(motionloom.world_points, (motionloom.read("a.bvh"), expected)), atol=1e-4)


def test_count_writes_successive_seeds(command, model):
    model.save("m.loom")
    command("generate", "m.loom", "-o", "v.bvh", "--seconds", 2, "--seed", 4, "--count", 3, "--loop")
    command("generate", "m.loom", "-o", "one.bvh", "--seconds", 2, "--seed", 5, "--loop")
    made = [Path(f"v_{n}.bvh").read_bytes() for n in (1, 2, 3)]
    assert len(set(made)) == 3 and made[1] == Path("one.bvh").read_bytes()


def test_convert_keeps_the_rate_and_every_frame(command, files):
    status, _, notes = command("convert", files / "leg_01.amc", "leg.bvh", "--keep-calibration")
    assert status == 0 and "120 was assumed" in notes
    before, after = (motionloom.read(path, keep_calibration=True) for path in (files / "leg_01.amc", "leg.bvh"))
    assert (after.fps, after.skeleton.names) == (120, before.skeleton.names)
    assert np.allclose(motionloom.world_points(after), motionloom.world_points(before), atol=1e-5)


def test_info_describes_takes_and_plots_models(command, take):
    facts = json.loads(command("info", take, "--json")[1])
    assert (facts["frames"], facts["up axis"], facts["legs"]) == (800, "Y", "LeftUpLeg, RightUpLeg")
    for method in ("structured", "prototypes", "segments"):
        command("learn", take, "-o", f"{method}.loom", "--method", method)
        assert method in command("info", f"{method}.loom", "--plot")[1]
        assert Image.open(f"{method}.png").size == (1200, 800)


def test_preview_animates_at_true_speed(command, take):
    assert command("preview", take, take, "-o", "p.gif", "--seconds", 1)[0] == 0
    with Image.open("p.gif") as picture:
        assert (picture.n_frames, picture.info["duration"]) == (20, 50)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("learn absent.bvh -o old.loom", "absent.bvh: there is no such file"),
        ("learn take.bvh broken.bvh -o old.loom", "broken.bvh: there is no MOTION"),
        ("learn empty.bvh -o old.loom", "empty.bvh: the file is empty"),
        ("learn short.bvh -o old.loom", "short: 0.33 s is too short"),
        ("learn . -o old.loom", "folder"),
        ("learn take.bvh -o old.bvh", "End the name in .loom"),
        ("learn take.bvh -o old.loom --memory 0", "memory cannot be 0"),
        ("learn take.bvh -o old.loom --source-fps 0", "no usable rate"),
        ("learn take.bvh", "required: -o"),
        ("generate old.loom -o old.bvh", "old.loom: it is damaged"),
        ("generate old.loom -o new.fbx", "blender --command motionloom"),
        ("generate old.loom -o new.abc", "End the name in .bvh"),
        ("convert take.bvh take.bvh", "its own source"),
        ("convert take.bvh old.bvh/new.bvh", "cannot be written"),
        ("preview take.bvh -o old.bvh", "no kind of picture"),
        ("preview take.bvh -o p.png --start 99", "nothing to draw"),
    ],
)
def test_a_failure_is_one_line_and_changes_nothing(command, take, routine, tmp_path, words, said):
    motionloom.write(routine[:10], "short.bvh")
    for name, text in {"broken.bvh": "HIERARCHY", "empty.bvh": "", "old.loom": "mine", "old.bvh": "mine"}.items():
        Path(name).write_text(text)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, printed, errors = command(*words.split())
    assert status != 0 and printed == ""
    assert errors.count("\n") == 1 and said in errors
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
