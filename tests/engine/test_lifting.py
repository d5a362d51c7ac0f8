import itertools
import json
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest

import motionloom
from motionloom.capture.tracks import Person, Tracks
from motionloom.evaluate.lifting import film, key_points, score, sliding
from motionloom.maths.viterbi import viterbi_pairs
from motionloom.models.lifting import depth, medoids
from motionloom.motion import rotations
from motionloom.samples import read_sample_duets

# Each layout's nose, and then its left and right shoulder, elbow, wrist, hip, knee, ankle.
LAYOUTS = {
    "BODY_25": (25, [0, 5, 2, 6, 3, 7, 4, 12, 9, 13, 10, 14, 11]),
    "BODY_25B": (25, [0, *range(5, 17)]),
    "COCO-18": (18, [0, 5, 2, 6, 3, 7, 4, 11, 8, 12, 9, 13, 10]),
    "COCO-17": (17, [0, *range(5, 17)]),
}


@pytest.fixture(scope="module")
def filmed(routine):
    return film(routine[420:600], 0.6, 1.0)


def laid_out(points, layout):
    count, order = LAYOUTS[layout]
    result = np.zeros((count, 3))
    result[order] = points
    if layout == "BODY_25":
        result[1], result[8] = points[[1, 2]].mean(0), points[[7, 8]].mean(0)
    if layout == "BODY_25B":  # the eyes' and the ears' places; the right eye is hidden
        result[1] = points[0]
    return result


def openpose(folder, frames):
    folder.mkdir()
    for number, people in enumerate(frames):
        content = {"people": [{"pose_keypoints_2d": np.ravel(each).tolist()} for each in people]}
        (folder / f"shot_{number}_keypoints.json").write_text(json.dumps(content))
    return folder


@pytest.mark.parametrize("layout", LAYOUTS)
def test_people_keep_their_identity_in_any_order_and_layout(filmed, tmp_path, layout):
    near = filmed[0].people[0].points[:30]
    far = near * [0.5, 0.5, 1] + [900, 0, 0]
    frames = [[laid_out(each[n], layout) for each in (near, far)[:: (-1) ** n]] for n in range(30)]
    (openpose(tmp_path / "shot", frames) / "._shot_0_keypoints.json").write_bytes(b"\0\5")
    tracks = motionloom.read_tracks(tmp_path / "shot", 30)
    assert np.allclose([each.points for each in tracks.people], [near, far])


def test_alphapose_and_mmpose_read_as_openpose_does(filmed, tmp_path):
    points = filmed[0].people[0].points[:20]
    frames = [laid_out(each, "COCO-17") for each in points]
    alpha = [{"image_id": f"{n}.jpg", "keypoints": each.ravel().tolist()} for n, each in enumerate(frames)]
    instances = ([{"keypoints": each[:, :2].tolist(), "keypoint_scores": each[:, 2].tolist()}] for each in frames)
    for content in (alpha, [{"frame_id": n, "instances": each} for n, each in enumerate(instances)]):
        (tmp_path / "a.json").write_text(json.dumps(content), "utf-8-sig")
        assert np.allclose(motionloom.read_tracks(tmp_path / "a.json", 30).people[0].points, points)


@pytest.mark.parametrize(("people", "said"), [([np.ones((21, 3))], "21 points, which is no known"), ([], "nobody")])
def test_tracks_that_cannot_be_used_say_why(tmp_path, people, said):
    with pytest.raises(motionloom.LoomError, match=said):
        motionloom.read_tracks(openpose(tmp_path / "shot", [people] * 20), 30)


def test_version_1_tracks_open(files):
    tracks = motionloom.read_tracks(files / "version_1/tracks.json")
    assert (tracks.fps, tracks.size, tracks.people[0].points.shape) == (10, (640, 480), (6, 13, 3))
    assert motionloom.read(files / "version_1/contour.json").channels.shape == (3, 64)


@pytest.mark.parametrize("seed", range(4))
def test_inference_over_pairs_is_exact(seed):
    rng = np.random.default_rng(seed)
    costs, first, second = rng.random((4, 2, 3)), rng.random((3, 2, 2)), rng.random((3, 3))

    def total(path):
        moves = sum(first[b, c, a] + second[d, b] for (a, b), (c, d) in itertools.pairwise(path))
        return moves + sum(column[state] for column, state in zip(costs, path, strict=True))

    best = min(map(total, itertools.product(np.ndindex(2, 3), repeat=4)))
    assert total(list(zip(*viterbi_pairs(costs, first, second), strict=True))) == pytest.approx(best)


def test_a_filmed_take_comes_back_in_3d(model, filmed):
    lifted = motionloom.lift(model, filmed[0])
    error, flipped = score(lifted, filmed[1])
    assert error < 4 and flipped == 0 and len(lifted.clip) == 180
    assert error < score(motionloom.lift(model, filmed[0], stage="frames"), filmed[1])[0]


def test_hidden_limbs_swapped_sides_and_a_late_entry_are_survived(model, filmed):
    points = filmed[0].people[0].points.copy()
    points[40:70, [3, 5]] = 0
    points[100:106, 7:] = points[100:106, [8, 7, 10, 9, 12, 11]]
    lifted = motionloom.lift(model, Tracks(30, 240, (Person(60, points),)))
    assert score(lifted, filmed[1])[0] < 5
    assert [(each.start, each.end) for each in lifted.labels("shot") if each.label == "in view"] == [(2, 8)]


def test_a_stranger_of_other_proportions_is_lifted_with_feet_that_hold(routine):
    take, names = routine[420:600], routine.skeleton.names
    scales = np.array([0.8 if "Hand" in name else 1.15 if "Foot" in name else 1.0 for name in names])[:, None]
    stranger = replace(
        take,
        skeleton=replace(take.skeleton, offsets=scales * take.skeleton.offsets),
        translations=scales * take.translations,
    )
    tracks, truth = film(stranger, 0.3, 1.0)
    lifted = motionloom.lift(motionloom.learn([routine[900:]]), tracks)
    ours, theirs = (rotations.normalise(each[:, 5:7] - each[:, 3:5]) for each in (key_points(lifted.clip), truth))
    assert np.degrees(np.arccos(rotations.dot(ours, theirs))).mean() < 12, (
        "a short forearm does not point at the camera"
    )
    assert sliding(lifted, truth) < 3


def test_a_tilt_is_found_or_given(model, routine):
    tracks, truth = film(routine[420:540], 0.9, 1.0, tilt=np.radians(20))
    found, wrong = motionloom.lift(model, tracks), motionloom.lift(model, tracks, tilt=0)
    assert (np.degrees(found.pitch), wrong.pitch) == (pytest.approx(20), 0)
    assert score(found, truth)[0] < 0.5 * score(wrong, truth)[0]


def test_windows_of_the_depth_solver_join_unseen(model, filmed, monkeypatch):
    whole = key_points(motionloom.lift(model, filmed[0]).clip)
    monkeypatch.setattr(depth, "_WINDOW_SECONDS", 2.0)
    monkeypatch.setattr(depth, "_OVERLAP_SECONDS", 0.5)
    assert 0 < np.abs(key_points(motionloom.lift(model, filmed[0]).clip) - whole).mean() < 1.5


@pytest.mark.parametrize("hidden", [np.s_[40:120], np.s_[:, 9:], np.s_[:, [2, 4, 6]], np.s_[11:]])
def test_someone_who_is_partly_or_briefly_seen_keeps_a_body(model, filmed, hidden):
    points = filmed[0].people[0].points.copy()
    points[hidden] = 0
    lifted = motionloom.lift(model, Tracks(30, 180, (Person(0, points),)))
    steps = np.linalg.norm(np.diff(key_points(lifted.clip), axis=0), axis=-1)
    assert steps.max() < 2 * np.linalg.norm(np.diff(filmed[1], axis=0), axis=-1).max()


def test_the_commands_take_tracks(command, model, routine, filmed, tmp_path):
    model.save("m.loom")
    motionloom.write_tracks(filmed[0], "shot.json")
    command("lift", "m.loom", "shot.json", "-o", "lifted.bvh")
    assert len(motionloom.read("lifted.bvh")) == 180
    labels = [motionloom.Label(routine.name, "legs", 14, 26), motionloom.Label(routine.name, "arms", 1, 12)]
    motionloom.learn_labels([routine[:800]], labels).save("l.loom")
    command("annotate", "l.loom", "shot.json", "-o", "found.csv")
    found = {each.label for each in motionloom.read_labels("found.csv")}
    assert {"legs", "in view"} <= found and any(word.startswith("facing") for word in found)


def test_info_lists_the_people(command, filmed):
    points = filmed[0].people[0].points
    people = Person(0, points, "red top"), Person(45, points[:30])
    motionloom.write_tracks(Tracks(30, 180, people), "shot.json")
    facts = json.loads(command("info", "shot.json", "--json")[1])
    assert (facts["person 1"], facts["person 2"]) == ("red top, 6.0 s from 0.0 s", "1.0 s from 1.5 s")


def test_a_missing_extra_says_how_to_get_it(monkeypatch, files, tmp_path):
    from motionloom.video.footage import Footage

    monkeypatch.setitem(sys.modules, "cv2", None)
    with pytest.raises(motionloom.LoomError, match=r"pip install .*\[video\]"):
        Footage(shutil.copy(files / "arm.bvh", tmp_path / "a.mp4"))


def test_a_partner_answers_a_filmed_leader_at_arms_length(command):
    leaders, partners = (each[:4] for each in read_sample_duets())
    motionloom.learn_duet(leaders[1:], partners[1:]).save("d.loom")
    motionloom.write_tracks(film(leaders[0], 0.8, 1.0)[0], "shot.json")
    command("lift", "d.loom", "shot.json", "-o", "leader.bvh")
    command("react", "d.loom", "shot.json", "-o", "partner.bvh")
    ours, real = [motionloom.read(name) for name in ("leader.bvh", "partner.bvh")], (leaders[0], partners[0])
    gaps = [np.linalg.norm(a.translations[:, 0] - b.translations[:, 0], axis=1) for a, b in (ours, real)]
    assert np.abs(gaps[0] - gaps[1]).mean() < 0.15


def test_medoids_know_their_next_frame_when_the_takes_are_thinned(model, monkeypatch):
    monkeypatch.setattr(medoids, "_MOST_FRAMES", 600)
    links = medoids.Medoids(model.learned.database).links
    # Measured from the frames themselves, each link would cost the same in both directions.
    assert np.abs(links - links.T).mean() > 0.005 * links.mean()


def test_joint_inference_is_steadier_than_each_frame_alone(routine):
    tracks, truth = film(routine[420:600], 0.6, 2.0)
    other = motionloom.learn([routine[900:]])
    alone, joint = (sliding(motionloom.lift(other, tracks, stage=stage), truth) for stage in ("frames", "together"))
    assert joint < 0.95 * alone
