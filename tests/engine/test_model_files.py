import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from performers import channels, point, repetitions

import motionloom
from motionloom import LoomError, Model
from motionloom.models.settings import METHODS


def rewritten(data, change):
    """The same archive with `change` applied to its members."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members["header.json"])
    del header["digest"]
    change(header, members)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in (members | {"header.json": json.dumps(header)}).items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("method", METHODS)
def test_a_loaded_model_generates_exactly_as_the_saved_one(routine, tmp_path, method):
    for source in (routine[:800], channels()):
        model = motionloom.learn(source, method)
        model.save(tmp_path / "m.loom")
        loaded = motionloom.load(tmp_path / "m.loom")
        assert loaded.describe() == model.describe()
        for part in ("rotations", "translations", "channels"):
            assert np.allclose(*(getattr(each.generate(8, 3), part) for each in (loaded, model)), rtol=0, atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_version_1_still_opens(files, method):
    model = motionloom.load(files / "version_1" / f"{method}.loom")
    assert (model.method, model.describe()["seconds"], model.describe()["legs"]) == (method, 8, 2)
    assert set(repetitions(model.generate(20, 1))) == {"a", "B"} or method == "autoregressive"
    assert np.ptp(model.generate(20, 1).translations[:, 0, 1]) > 0.1


def test_version_2_still_opens(files):
    made = motionloom.load(files / "version_2" / "loose_feet.loom").generate(4, 1)
    assert made.skeleton.parents[made.skeleton.index("foot_l")] == 0
    assert np.ptp(np.linalg.norm(point(made, "foot_l") - point(made, "calf_l"), axis=1)) < 1e-4
    assert np.allclose(point(made, "foot_l"), point(made, "ik_foot_L"), atol=1e-4)


def test_a_model_of_the_first_release_predicts_and_follows_a_path(files, routine):
    future = motionloom.load(files / "version_1" / "structured.loom").predict(routine[420:480], 6)
    assert np.abs(point(future, "Hips")[:15] - point(routine[480:495], "Hips")).max() < 0.05
    assert np.ptp(point(future[90:], "Hips")[:, 1]) > 0.1
    angles = np.linspace(0, np.pi / 2, 30)
    arc = 4 * np.column_stack([1 - np.cos(angles), 0 * angles, np.sin(angles)])
    hips = point(motionloom.load(files / "version_1" / "walker.loom").generate(path=arc), "Hips")
    assert np.abs(np.hypot(hips[:, 0] - 4, hips[:, 2]) - 4).max() < 0.2
    assert hips[-1, [0, 2]] == pytest.approx([4, 4], abs=0.2)


def test_version_3_still_opens(files):
    model = motionloom.load(files / "version_3" / "moves.loom")
    assert [(move.name, move.weight) for move in model.moves] == [("lunge", 1), ("squat", 2)]
    assert set(repetitions(model.generate(script="squat 6 s"))) == {"b"}


def pickled(header, members):
    array = io.BytesIO()
    np.save(array, np.array([{}], dtype=object))
    members["arrays/0.npy"] = array.getvalue()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda header, members: header.update(version=99), "format version 99.*Update"),
        (lambda header, members: header.update(format="other"), "no Motion Loom model"),
        (lambda header, members: header["content"].update(kind="later"), "does not know"),
        (lambda header, members: members.pop("arrays/3.npy"), "damaged"),
        (lambda header, members: header["content"]["model"].pop("vlmm"), "do not fit together"),
        (lambda header, members: header["content"]["model"]["library"].update(fps="fast"), "do not fit together"),
        (pickled, "damaged"),
    ],
)
def test_a_damaged_or_newer_model_is_refused(model, change, said):
    with pytest.raises(LoomError, match=said):
        Model.from_bytes(rewritten(model.to_bytes(), change))


def test_a_cut_model_is_refused_by_name(model, tmp_path):
    (tmp_path / "cut.loom").write_bytes(model.to_bytes()[:5000])
    with pytest.raises(LoomError, match=r"cut\.loom: it is damaged"):
        motionloom.load(tmp_path / "cut.loom")


def test_a_model_that_was_changed_inside_a_sound_zip_is_refused(model):
    with zipfile.ZipFile(io.BytesIO(data := model.to_bytes())) as archive:
        digest = json.loads(archive.read("header.json"))["digest"]
    assert Model.from_bytes(rewritten(data, lambda header, members: header.update(digest=digest))).fps == 30

    def faster(header, members):
        header["digest"], header["content"]["model"]["library"]["fps"] = digest, 60

    with pytest.raises(LoomError, match="damaged"):
        Model.from_bytes(rewritten(data, faster))


@pytest.mark.parametrize(("name", "kind"), [("structured", "Model"), ("duet", "Duet"), ("frames_labeller", "Labeller")])
def test_a_program_may_begin_by_loading(files, name, kind):
    program = "import sys, motionloom; print(type(motionloom.load(sys.argv[1])).__name__)"
    path = files / "version_1" / f"{name}.loom"
    assert subprocess.check_output([sys.executable, "-c", program, path], text=True, cwd=files).strip() == kind
