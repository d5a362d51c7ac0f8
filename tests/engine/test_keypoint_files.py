"""The same person, as each detector would have saved them."""

import json

import numpy as np
import pytest

import motionloom
from motionloom.capture.tracks import POINTS
from motionloom.formats.keypoint_layouts import COCO, MEDIAPIPE
from motionloom.reporting import collect_notices

JOINTS = [
    "Head",
    *(side + part for part in ("Arm", "ForeArm", "Hand", "UpLeg", "Leg", "Foot") for side in ("Left", "Right")),
]


@pytest.fixture(scope="module")
def person(routine):
    points = motionloom.world_points(routine[::30])[:, [routine.skeleton.index(name) for name in JOINTS]]
    return np.dstack([540 + 300 * points[..., 0], 900 - 300 * points[..., 1]])


def spread(person, layout, count):
    points = np.repeat(person[:, :1], count, 1)
    points[:, layout[3:]] = person[:, 1:]
    return points


def human36m(person):
    hips, chest = person[:, 7:9].mean(1), person[:, 1:3].mean(1)
    more = np.stack([hips, (hips + chest) / 2, chest, (chest + person[:, 0]) / 2], 1)
    return np.concatenate([person, more], 1)[:, [13, 8, 10, 12, 7, 9, 11, 14, 15, 16, 0, 1, 3, 5, 2, 4, 6]]


def mmpose(points, names=()):
    frames = [{"instances": [{"keypoints": each.tolist(), "keypoint_scores": [1] * len(each)}]} for each in points]
    return {"meta_info": {"keypoint_id2name": dict(enumerate(names))}, "instance_info": frames}


def coco(points):
    images = [{"id": 9000 - n, "file_name": f"shot_{n:04}.jpg"} for n in range(len(points))]
    flat = np.pad(points, ((0, 0), (0, 0), (0, 1)), constant_values=2).reshape(len(points), -1)
    return {
        "images": images,
        "annotations": [{"image_id": 9000 - n, "keypoints": own.tolist()} for n, own in enumerate(flat)],
    }


def landmarks(person, size):
    return [
        [{"x": x, "y": y, "z": 0, "visibility": 1} for x, y in each]
        for each in (spread(person, MEDIAPIPE, 33) / size).tolist()
    ]


SAVED = {
    "COCO's order": lambda person: mmpose(spread(person, COCO, 17)),
    "Human3.6M's order, unnamed": lambda person: mmpose(human36m(person)),
    "any order, named": lambda person: mmpose(
        person[:, ::-1], [name.title().replace(" ", "_") for name in POINTS[::-1]]
    ),
    "COCO annotations": lambda person: coco(spread(person, COCO, 17)),
    "MediaPipe, with a size": lambda person: {"width": 1000, "height": 2000, "frames": landmarks(person, (1000, 2000))},
    "MediaPipe, landscape": lambda person: landmarks(person, (1920, 1080)),
    "MediaPipe, portrait and timed": lambda person: [
        {"timestamp_ms": round(n * 1000 / 30), "pose_landmarks": [own]}
        for n, own in enumerate(landmarks(person, (1080, 1920)))
    ],
}


@pytest.mark.parametrize("how", SAVED)
def test_every_layout_gives_the_same_points(person, tmp_path, how):
    (tmp_path / "a.json").write_text(json.dumps(SAVED[how](person)))
    with collect_notices() as notices:
        tracks = motionloom.read_tracks(tmp_path / "a.json")
    assert tracks.fps == 30 and np.allclose(tracks.people[0].points[..., :2], person)
    assert any("no frame rate" in each for each in notices) != ("timed" in how)
