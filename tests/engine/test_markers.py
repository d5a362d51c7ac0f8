"""TRC and C3D takes, their gaps, and models of them."""

import re
import struct

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import LoomError, marker_clip, marker_names, marker_points, world_points
from motionloom.capture.gaps import fill_gaps
from motionloom.reporting import collect_notices

RESAVED = {
    "as it is": lambda text: text,
    "commas": lambda text: text.replace("\t", ",").replace("\n", ",,,\n"),
    "semicolons and decimal commas": lambda text: text.replace("\t", ";").replace(".", ","),
    "quoted": lambda text: "\n".join(",".join(f'"{cell}"' for cell in line.split("\t")) for line in text.splitlines()),
    "a title": lambda text: "Walk 3\n\n" + text,
    "NaN": lambda text: text.replace("0.01\t\t\t", "0.01\tNaN\tNaN\tNaN"),
    "zeros": lambda text: text.replace("0.01\t\t\t", "0.01\t0\t0\t0"),
    "no DataRate": lambda text: text.replace("100.0\t100.0", "0\t0"),
    "a name over each column": lambda text: re.sub(r"(Wrist L|Höhe)\t\t", r"\1_x\t\1_y\t\1_z", text),
    "frames that are not counted": lambda text: re.sub(r"\n\d\t0", "\n0\t0", text),
    "a miscount": lambda text: text.replace("100.0\t4", "100.0\t400"),
}


@pytest.fixture(scope="module")
def dots(routine):
    return marker_clip(routine.skeleton.names, 1000 * world_points(routine)[:, :21], 30, "dots", "mm")


@pytest.mark.parametrize("how", RESAVED)
def test_trc_worked_by_hand(files, tmp_path, how):
    (tmp_path / "hand.trc").write_text(RESAVED[how]((files / "hand.trc").read_text("utf-8")), "utf-16")
    with collect_notices() as notices:
        clip = motionloom.read(tmp_path / "hand.trc")
    assert (marker_names(clip), clip.fps, clip.unit, len(clip)) == (("Wrist L", "Höhe"), 100, "mm", 4)
    assert np.allclose(marker_points(clip)[1], [[2.5, 2.5, 2.5], [11, 20, -30.5]])
    assert "1 gaps" in notices[-1]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate", "", "not a TRC"),
        ("Frame#", "", "names the markers"),
        ("\t20.0\t-30.5\n4", "\n4", "line 9 gives only part"),
        ("4.5", "inf", "line 10 has 'inf'"),
        ("13.0", "13.0\t1", "line 10 has more than"),
        ("\n3\t", "\n1\t", "line 9 does not count on"),
    ],
)
def test_a_broken_trc_is_refused(files, tmp_path, old, new, said):
    (tmp_path / "bad.trc").write_text((files / "hand.trc").read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(LoomError, match=f"bad.trc: .*{said}"):
        motionloom.read(tmp_path / "bad.trc")


@pytest.mark.parametrize("suffix", [".trc", ".c3d"])
def test_markers_round_trip(dots, tmp_path, suffix):
    names = ("骨", "a b", *marker_names(dots)[2:])
    motionloom.write(marker_clip(names, marker_points(dots)[:50], 29.97, unit="mm"), tmp_path / f"a{suffix}")
    back = motionloom.read(tmp_path / f"a{suffix}")
    assert (marker_names(back), back.fps, back.unit) == (names, 29.97, "mm")
    assert np.allclose(back.channels, dots.channels[:50], atol=1e-3)


def test_c3d_gaps_are_filled_and_a_cut_file_is_refused(dots, tmp_path):
    motionloom.write(dots[:50], path := tmp_path / "a.c3d")
    data = bytearray(path.read_bytes())
    sample = 512 * (struct.unpack_from("<H", data, 16)[0] - 1) + 16 * (21 * 20 + 4)
    struct.pack_into("<4f", data, sample, 9e3, 9e3, 9e3, -1)  # a residual below zero marks a lost marker
    path.write_bytes(data)
    assert np.allclose(motionloom.read(path).channels, dots.channels[:50], atol=1)
    path.write_bytes(data[:-5000])
    with pytest.raises(LoomError, match=r"a\.c3d: it declares 50 frames but holds 3"):
        motionloom.read(path)


def test_a_marker_lost_for_long_rides_on_its_rigid_neighbours():
    rng, time = np.random.default_rng(0), np.linspace(0, 3, 300)
    turns = Rotation.from_rotvec(np.outer(3 * time, [0.3, 1, 0.2])).as_matrix()
    points = np.einsum("fij,mj->fmi", turns, rng.standard_normal((8, 3))) + np.sin(time)[:, None, None]
    points[:, 5:] = rng.standard_normal((300, 3, 3))
    seen = np.ones((300, 8), bool)
    seen[:40, 0] = seen[100:250, 1] = False
    assert np.allclose(fill_gaps(np.where(seen[..., None], points, np.nan), seen, 100), points, atol=1e-6)


@pytest.mark.parametrize("method", ["structured", "segments", "prototypes"])
def test_markers_are_learned_and_stay_one_body(dots, method):
    in_metres = marker_clip(marker_names(dots)[:0:-1], marker_points(dots)[800:1600, :0:-1] / 1000, 30, unit="m")
    made = motionloom.learn([dots[:800], in_metres], method).generate(30, 1)
    points, names = marker_points(made), marker_names(made)
    assert (names, made.unit) == (marker_names(dots)[1:], "mm")
    shins = np.linalg.norm(points[:, names.index("LeftLeg")] - points[:, names.index("LeftFoot")], axis=1)
    assert np.quantile(np.abs(shins - 410), 0.95) < 25 and np.ptp(points[:, 0, 1]) > 200
    assert np.abs(points.mean(1)[:, [0, 2]]).max() < 600


def test_markers_are_predicted_in_any_place_order_and_unit(dots):
    model = motionloom.learn(dots[:1500])
    turn = Rotation.from_euler("y", 1.0).as_matrix()
    moved = marker_clip(marker_names(dots)[::-1], marker_points(dots)[:, ::-1] @ turn / 1000 + [3, 0, 1], 30)
    future = model.predict(moved[1600:1700], 0.5)
    errors = np.linalg.norm(marker_points(future) - marker_points(moved[1700:1715]), axis=-1).mean(1)
    held = np.linalg.norm(marker_points(moved[1699:1700]) - marker_points(moved[1700:1715]), axis=-1).mean(1)
    assert errors[0] < 0.004 and errors.mean() < 0.6 * held.mean()


def test_the_commands_take_markers(command, dots):
    motionloom.write(dots[:400], "dots.c3d")
    for words in (
        "convert dots.c3d dots.trc",
        "learn dots.trc -o m.loom",
        "generate m.loom -o new.c3d",
        "preview new.c3d -o a.png",
    ):
        assert command(*words.split())[0] == 0
    assert "out/dots.trc" in command("predict", "m.loom", "dots.trc", "-o", "out")[1]
    assert "markers             21" in command("info", "new.c3d")[1]
    assert "End the name in .trc" in command("generate", "m.loom", "-o", "new.bvh")[2]
    assert "through Blender" in command("learn", "a.fbx", "-o", "m.loom")[2]
