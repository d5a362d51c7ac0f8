"""Files as capture tools write them, and what other programs need of ours."""

import io
import json
import os
import sys
import unicodedata
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Clip, Label, LoomError, limits, marker_clip, marker_names, marker_points, world_points
from motionloom.formats import text
from motionloom.formats.table import holds_channels
from motionloom.motion.labels import sort_by_take
from motionloom.reporting import collect_notices


def read_noting(path, *arguments):
    with collect_notices() as notices:
        return motionloom.read(path, *arguments), " ".join(notices)


@pytest.mark.parametrize("name", ["vicon", "motive", "freemocap", "freemocap_by_frame"])
@pytest.mark.parametrize("european", [False, True])
def test_marker_tables(files, tmp_path, name, european):
    words = (files / f"{name}.csv").read_text()
    (path := tmp_path / "a.csv").write_text(words.replace(",", ";").replace(".", ",") if european else words)
    clip, _ = read_noting(path)
    names, unit = (("body_nose", "body_left_heel"), "") if "free" in name else (("Ann:HEAD", "Ann:TOE"), "mm")
    assert (marker_names(clip), clip.unit, clip.fps, holds_channels(path)) == (names, unit, 100, False)
    assert np.allclose(marker_points(clip), [[[1.5 + n, 2, 3], [4 + n, 5, 6]] for n in range(3)])


def test_a_trackers_doubts_are_lost_frames(files):
    face, said = read_noting(files / "openface.csv")
    assert (face.channel_names, face.fps, face.lost) == (("AU01_r", "AU12_r"), 2.5, ((1, 3),)) and "2 faces" in said
    assert np.allclose(face.channels, [[n, 2] for n in (1, 2, 3, 4)]) and holds_channels(files / "openface.csv")
    mouse, _ = read_noting(files / "deeplabcut.csv", 2)
    assert (mouse.channel_names, mouse.lost) == (("nose.x", "nose.y", "paw.x", "paw.y"), ((1, 3),))
    assert np.allclose(mouse.channels[:, ::2], [[1, 5], [2, 6], [3, 8], [4, 7]])


@pytest.mark.parametrize("gap", ["NaN", "n/a", "", "#N/A"])
def test_a_gap_in_one_channel_is_bridged_and_the_others_are_kept(tmp_path, gap):
    (tmp_path / "a.csv").write_text(f'time,"a\nb",c\ns,mm,-\n0,1,1\n0.1,{gap},7\n0.2,3,1\n')
    clip, said = read_noting(tmp_path / "a.csv")
    assert clip.channel_names == ("a\nb", "c") and clip.channels[1].tolist() == [2, 7] and "bridged" in said


def bvh(channels, *rows):
    root = "ROOT a\n{\nOFFSET 0 0 0\nCHANNELS 1 Xposition\n"
    child = f"JOINT b\n{{\nOFFSET 0 20 0\nCHANNELS {len(channels.split())} {channels}\n}}\n}}\n"
    return f"HIERARCHY\n{root}{child}MOTION\nFrames: {len(rows)}\nFrame Time: 0.04\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (bvh("Zrotation Xscale", "0 0 1", "1 10 1", "2 20 1"), ""),
        (bvh("Zrotation Xscale", "0 0 1", "1 10 2", "2 20 1"), "scale channels"),
        (bvh("Yposition Zrotation", "0 0 0", "1 0 10", "2 0 20"), "position channels"),
        (bvh("Zrotation", "0 0", "nan NaN", "2 20"), "bridged"),
    ],
)
def test_bvh_with_channels_that_say_nothing(tmp_path, words, said):
    (tmp_path / "a.bvh").write_text(words)
    clip, notices = read_noting(tmp_path / "a.bvh")
    assert np.allclose(world_points(clip)[1], [[1, 0, 0], [1, 20, 0]]) and (said in notices if said else not notices)
    assert np.allclose(clip.rotations[1, 1], Rotation.from_euler("z", 10, degrees=True).as_quat())


def test_trc_with_a_spaced_header_and_unnamed_markers(files, tmp_path):
    words = (files / "hand.trc").read_text("utf-8").replace("100.0\t100.0", " 100.0\t\t 100.0\t")
    (tmp_path / "a.trc").write_text(words.replace("\t20.0\t-30.5\n4", "\t20.0\t-30.5\t5\t5\t5\n4"), "utf-8")
    clip, said = read_noting(tmp_path / "a.trc")
    assert (marker_names(clip), clip.unit) == (("Wrist L", "Höhe"), "mm") and "1 of its markers have no name" in said


def test_names_match_across_unicode_forms_and_other_takes_labels_are_left_out(routine):
    apart = unicodedata.normalize("NFD", "Tänze")
    with collect_notices() as notices:
        found = sort_by_take([Label("tänze", "a", 0, 1), Label("other", "a", 0, 1)], [(apart, 2)])
    assert len(found[0]) == 1 and "left out: other" in notices[0]
    with pytest.raises(LoomError, match="no take that was given is called 'other'"):
        sort_by_take([Label("other", "a", 0, 1)], [(apart, 2)])
    assert replace(routine.skeleton, names=(apart, *routine.skeleton.names[1:])).index("Tänze") == 0


@pytest.mark.parametrize("joints", [22, 24, 52, 55])
def test_smpl_poses_are_rotation_vectors_in_the_models_order(tmp_path, joints):
    poses, trans = np.random.default_rng(0).normal(0, 0.3, (5, joints, 3)), np.arange(15.0).reshape(5, 3)
    np.savez(tmp_path / "a.npz", poses=poses.reshape(5, -1), trans=trans, mocap_framerate=120.0, extra=np.array([{}]))
    clip = motionloom.read(tmp_path / "a.npz", keep_calibration=True)
    assert np.allclose(clip.rotations[:, :joints].reshape(-1, 4), Rotation.from_rotvec(poses.reshape(-1, 3)).as_quat())
    assert clip.skeleton.parents[:22] == (-1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19)
    assert clip.skeleton.names[-1] == ("right_hand" if joints < 52 else "right_thumb3") and clip.fps == 120
    motionloom.write(clip, tmp_path / "b.npz")
    with np.load(tmp_path / "b.npz", allow_pickle=False) as back:
        assert np.allclose(back["poses"][:, : 3 * joints], poses.reshape(5, -1)) and np.allclose(back["trans"], trans)


def test_smpl_in_parts_or_as_matrices_is_the_same_motion(tmp_path):
    poses, rest = np.random.default_rng(0).normal(0, 0.3, (5, 165)), {"transl": np.zeros((5, 3)), "fps": 30}
    parts = dict(
        zip(
            ("root_orient", "pose_body", "pose_jaw", "pose_eye", "pose_hand"),
            np.split(poses, [3, 66, 69, 75], 1),
            strict=True,
        )
    )
    matrices = {"poses": Rotation.from_rotvec(poses.reshape(-1, 3)).as_matrix().reshape(1, 5, 55, 3, 3)}
    points = []
    for arrays in ({"poses": poses}, parts, matrices):
        np.savez(tmp_path / "a.npz", **arrays, **rest)
        points.append(world_points(motionloom.read(tmp_path / "a.npz", keep_calibration=True)))
    assert np.allclose(points[0], points[1]) and np.allclose(points[0], points[2])
    np.savez(tmp_path / "a.npz", poses=np.array([{}]))
    with pytest.raises(LoomError, match="pickle is never run"):
        motionloom.read(tmp_path / "a.npz")


def test_any_person_is_written_as_smpl_standing_on_the_floor(walk, tmp_path):
    with collect_notices() as notices:
        motionloom.write(walk, tmp_path / "a.npz")
    clip = motionloom.read(tmp_path / "a.npz")
    ours, theirs = world_points(clip), world_points(walk)
    assert "retargeted" in notices[-1] and np.abs(np.median(ours[..., 2].min(1))) < 0.04
    for limb, joints in (((2, 5), ("RightUpLeg", "RightLeg")), ((18, 20), ("LeftForeArm", "LeftHand"))):
        own = np.diff(ours[:, limb], axis=1)[:, 0][:, [0, 2, 1]] * [1, 1, -1]
        other = np.diff(theirs[:, [walk.skeleton.index(name) for name in joints]], axis=1)[:, 0]
        assert np.mean((own * other).sum(1) / np.linalg.norm(own, axis=1) / np.linalg.norm(other, axis=1)) > 0.97


def test_trc_has_a_unit_and_names_stay_text(tmp_path):
    points = np.array([[[1, 170, 1], [1, 2, 3.0]]] * 3)
    with collect_notices() as notices:
        motionloom.write(marker_clip(("=SUM(1)", "b"), points, 30), tmp_path / "a.trc")
    lines = (tmp_path / "a.trc").read_text().splitlines()
    assert lines[2].split("\t")[4] == "cm" and "\t'=SUM(1)\t" in lines[3] and "1.68 m tall" in notices[0]
    assert marker_names(motionloom.read(tmp_path / "a.trc")) == ("=SUM(1)", "b")


def test_csv_is_marked_as_utf8_for_excel_and_keeps_its_permissions(tmp_path):
    (path := tmp_path / "a.csv").touch(0o600)
    motionloom.write(Clip(30, channel_names=("Höhe",), channels=np.ones((3, 1))), path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbftime,") and motionloom.read(path).channel_names == ("Höhe",)
    assert os.name == "nt" or path.stat().st_mode & 0o777 == 0o600


def test_names_survive_a_code_page_and_a_font_that_lack_them(command, routine, monkeypatch):
    motionloom.write(routine[:40], "歩く.bvh")
    status, _, said = command("preview", "歩く.bvh", "-o", "a.png")
    assert (status, said.count("\n")) == (0, 1) and "font lacks" in said
    monkeypatch.setattr(sys, "stdout", out := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert command("convert", "歩く.bvh", "歩く2.bvh")[0] == 0
    out.flush()
    assert out.buffer.getvalue().startswith(b"\\u6b69")


def test_an_edited_model_that_fails_in_use_gives_one_line(command, files):
    with zipfile.ZipFile(files / "version_1/structured.loom") as packed, zipfile.ZipFile("a.loom", "w") as edited:
        header = json.loads(packed.read("header.json"))
        header["content"]["model"]["library"]["space"]["derivative_weight"] = 0
        for name in packed.namelist():
            edited.writestr(name, json.dumps(header) if name == "header.json" else packed.read(name))
    status, _, said = command("generate", "a.loom", "-o", "a.bvh")
    assert (status, said.count("\n")) == (1, 1) and "Undo any edit" in said


OWN = '{"format": "motionloom tracks", "version": 1, "fps": 30, "lost": [], "channel_names": '


@pytest.mark.parametrize(
    ("name", "head", "row"),
    [
        ("a.bvh", bvh("Zrotation").rstrip(), "\n0 0"),
        ("a.csv", "time,a", "\n0,0"),
        ("a.trc", "DataRate\n30\nFrame#\tTime\ta", "\n1\t0\t1\t1\t1"),
        ("a.json", OWN + '["a"], "channels": [', "[0],"),
        ("b.json", OWN + "[", '"a",'),
    ],
)
def test_a_file_past_a_limit_is_refused_before_it_is_parsed(tmp_path, monkeypatch, name, head, row):
    (tmp_path / name).write_text(head + row * 400_000)
    monkeypatch.setattr(limits, "MOST_FRAMES", 399_999)
    whole = text.read_lines
    monkeypatch.setattr(
        text, "read_lines", lambda path, most=None: whole(path, most) if most else pytest.fail("read whole")
    )
    with pytest.raises(LoomError, match=r"over (399999 frames|4096)"):
        motionloom.read(tmp_path / name)
    monkeypatch.setattr(limits, "MOST_FRAMES", 400_000)
    with pytest.raises(LoomError if name == "b.json" else pytest.fail.Exception):
        motionloom.read(tmp_path / name)
