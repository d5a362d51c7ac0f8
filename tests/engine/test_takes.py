"""Reading and writing BVH and ASF/AMC."""

import shutil
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Clip, LoomError, Skeleton, world_points
from motionloom.formats import text
from motionloom.motion.clip import concatenate
from motionloom.reporting import collect_notices

SAVED_OTHERWISE = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "decimal commas": lambda text: text.replace(".", ",").encode(),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "brace after the name": lambda text: text.replace("\n{", " {").replace("\n  {", "{").encode(),
    "trailing nul": lambda text: text.encode() + b"\0",
}


def read(path, **options):
    return motionloom.read(path, keep_calibration=True, **options)


def test_bvh_positions_worked_by_hand(files):
    clip = read(files / "arm.bvh")
    assert (clip.skeleton.names, clip.fps, clip.name) == (("Base", "Upper Arm", "Höhe"), 30, "arm")
    assert np.allclose(world_points(clip)[:, -1], [[3.5, 4.5, 3], [-1.5, 4.5, 3], [1.5, 6, 2]])


def test_amc_positions_worked_by_hand(files):
    with collect_notices() as notices:
        clip = read(files / "leg_01.amc")
    assert (clip.skeleton.names, clip.fps) == (("root", "thigh", "shin"), 120)
    assert "120 was assumed" in notices[0]
    assert np.allclose(world_points(clip)[:, -1], [[0.5, 0, 0], [-7.5, 8, 0], [-4, 11.5, 0]])


@pytest.mark.parametrize("how", SAVED_OTHERWISE)
@pytest.mark.parametrize("names", [["arm.bvh"], ["leg.asf", "leg_01.amc"]])
def test_a_file_reads_the_same_however_it_was_saved(files, tmp_path, names, how):
    for name in names:
        (tmp_path / name).write_bytes(SAVED_OTHERWISE[how]((files / name).read_text("utf-8")))
    clean, other = read(files / names[-1]), read(tmp_path / names[-1])
    assert [name.lower() for name in other.skeleton.names] == [name.lower() for name in clean.skeleton.names]
    assert other.fps == clean.fps
    assert np.allclose(world_points(other), world_points(clean))


@given(st.integers(0, 10_000))
def test_bvh_round_trip(tmp_path_factory, seed):
    rng = np.random.default_rng(seed)
    joints = int(rng.integers(1, 9))
    skeleton = Skeleton(
        names=tuple(f"{rng.choice(['a b', 'mixamorig:x', '骨', 'End', 'j.L'])}{j}" for j in range(joints)),
        parents=tuple(int(rng.integers(j)) if j else -1 for j in range(joints)),
        offsets=rng.standard_normal((joints, 3)),
        tip_parents=(joints - 1,),
        tip_offsets=rng.standard_normal((1, 3)),
        rotation_orders=tuple("".join(rng.choice(list(permutations("XYZ")))[: rng.integers(4)]) for _ in range(joints)),
    )
    turns = Rotation.random(5 * joints, random_state=seed).as_quat().reshape(5, joints, 4)
    translations = skeleton.offsets + rng.standard_normal((5, joints, 3)) * rng.integers(2, size=(joints, 1))
    clip = Clip(float(rng.choice([24, 30000 / 1001, 100, 120, 12.5])), skeleton, turns, translations)
    path = tmp_path_factory.mktemp("bvh") / "take.bvh"
    motionloom.write(clip, path)
    back = read(path)
    order = [back.skeleton.names.index(name) for name in skeleton.names] + [joints]
    assert back.fps == pytest.approx(clip.fps)
    assert np.allclose(world_points(back)[:, order], world_points(clip), atol=1e-4)


def test_writing_keeps_the_sources_channel_layout(files, tmp_path):
    motionloom.write(read(files / "arm.bvh"), tmp_path / "copy.bvh")

    def layout(path):
        return [line.split() for line in path.read_text("utf-8").splitlines() if "CHANNELS" in line]

    assert layout(tmp_path / "copy.bvh") == layout(files / "arm.bvh")


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("arm.bvh", "HIERARCHY\nROOT", "<html>", "not a BVH"),
        ("arm.bvh", "MOTION", "", "no MOTION"),
        ("arm.bvh", "Frames: 3", "Frames: 300", "declares 300 frames but holds 3"),
        ("arm.bvh", " 0.0 0.0 -90.0", "", "line 26 has 9 values where 12"),
        ("arm.bvh", "-90.0", "inf", "line 26 has 'inf'"),
        ("arm.bvh", "3 Xrotation", "3 Wrotation", "line 9 .*'Wrotation'"),
        ("arm.bvh", "  }\n}\n", "  }\n", "before every joint is closed"),
        ("arm.bvh", "0.033333", "0", "line 23 .*true frame rate"),
        ("arm.bvh", "Base", "Ba\0se", "binary"),
        ("leg_01.amc", "shin 90.0", "", "line 12 does not give 'shin'"),
        ("leg_01.amc", "thigh 90.0", "femur 90.0", "line 10 .*'femur'.*leg.asf"),
        ("leg_01.amc", "\n3\n", "\n7\n", "jumps from frame 2 to 7"),
        ("leg.asf", "thigh shin", "", "leg.asf: .*every bone once"),
        ("leg.asf", "order TX", "oder TX", "line 5 moves 'root'"),
        ("leg.asf", "length 3.5", "", "'shin' lacks its length"),
    ],
)
def test_a_broken_file_is_refused_with_its_name_and_the_cause(files, tmp_path, name, old, new, said):
    shutil.copytree(files, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text((files / name).read_text("utf-8").replace(old, new), "utf-8")
    take = name.replace("leg.asf", "leg_01.amc")
    with pytest.raises(LoomError, match=f"{take}: .*{said}"):
        read(tmp_path / take)


def test_an_amc_take_finds_its_own_skeleton_or_says_that_it_cannot(files, tmp_path):
    take = shutil.copy(files / "leg_01.amc", tmp_path)
    with pytest.raises(LoomError, match="no ASF skeleton"):
        read(take)
    for other in ("le.asf", "arm.asf"):
        (tmp_path / other).write_text("another skeleton")
    with pytest.raises(LoomError, match="2 ASF skeletons"):
        read(take)
    assert len(read(take, skeleton=files / "leg.asf")) == 3
    shutil.copy(files / "leg.asf", tmp_path / "LEG.ASF")
    assert len(read(take)) == 3


@pytest.mark.parametrize("held", [1, 3])
def test_a_calibration_pose_is_dropped_with_a_notice(routine, tmp_path, held):
    pose = routine[np.zeros(held, int)]
    pose = replace(pose, rotations=np.zeros_like(pose.rotations) + np.eye(4)[3])
    motionloom.write(concatenate([pose, routine[:40]]), tmp_path / "take.bvh")
    with collect_notices() as notices:
        clip = motionloom.read(tmp_path / "take.bvh")
    assert np.allclose(world_points(clip), world_points(routine[:40]), atol=1e-4)
    assert "calibration pose" in notices[0]


@pytest.mark.parametrize("first", [0, 12, 24, 400])
def test_a_take_that_starts_in_full_swing_keeps_every_frame(routine, tmp_path, first):
    motionloom.write(routine[first : first + 90 : 3], tmp_path / "take.bvh")
    assert len(motionloom.read(tmp_path / "take.bvh")) == 30


@pytest.mark.parametrize("fps", [10, 24, 100])
def test_resampling_keeps_the_speed(routine, fps):
    clip = motionloom.resample(routine[:151], fps)
    assert (len(clip), clip.fps) == (5 * fps + 1, fps)
    assert np.allclose(world_points(clip)[:: fps // 2], world_points(routine[:151])[::15], atol=1e-6)


def test_a_failed_write_leaves_the_old_file_and_no_litter(routine, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "take.bvh").write_text("precious")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(LoomError, match="No space left"):
        motionloom.write(routine[:5], tmp_path / "take.bvh")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("take.bvh", "precious")]


def test_tables_are_written_as_python_formats_them():
    rng = np.random.default_rng(0)
    values = np.round(rng.normal(size=(9000, 7)) * 10.0 ** rng.integers(-6, 9, (9000, 7)), 5)
    values[0] = 0, -1e-9, 100, -0.5, 10.01, 0.00001, -200000
    rows = (" ".join(f"{value + 0:.5f}".rstrip("0").rstrip(".") for value in row) for row in np.round(values, 5))
    assert text.encode_table(values).decode() == "\n".join(rows) + "\n"
    with pytest.raises(motionloom.LoomError, match="too large"):
        text.encode_table(values * 1e9)
