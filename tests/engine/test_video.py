import struct

import numpy as np
import pytest
from scipy.interpolate import BSpline

import motionloom
from motionloom.capture import contours
from motionloom.capture.tracks import POINTS
from motionloom.reporting import collect_notices
from motionloom.video.appearance import Appearance, Mesh
from motionloom.video.faces import texture_error
from motionloom.video.footage import Footage, write_footage
from motionloom.video.identity import Tracklet, identify
from motionloom.video.silhouettes import trace


@pytest.fixture
def cv2():
    return pytest.importorskip("cv2", reason="the video extra is not installed")


@pytest.fixture
def tracker():
    pytest.importorskip("mediapipe", reason="the video extra is not installed")


def jack(cv2, lift):
    """A figure whose crown is at (100, 48). At a `lift` of 1 its hands meet above its head."""
    mask = np.zeros((260, 200), np.uint8)
    cv2.circle(mask, (100, 60), 12, 1, -1)
    cv2.line(mask, (100, 60), (100, 90), 1, 10)
    cv2.line(mask, (100, 95), (100, 145), 1, 32)
    for side in (-1, 1):
        cv2.line(mask, (100 + 8 * side, 150), (100 + int(side * (14 + 25 * lift)), 235), 1, 14)
        elbow = np.array([100 + 16 * side, 86]) + 34 * np.array(
            [side * np.sin(0.5 + 2.2 * lift), np.cos(0.5 + 2.2 * lift)]
        )
        hand = elbow + 38 * np.array([side * np.sin(0.5 + 3.6 * lift), np.cos(0.5 + 3.6 * lift)])
        cv2.polylines(mask, [np.int32([[100 + 16 * side, 86], elbow, hand])], False, 1, 8)
    return mask


def test_the_outline_is_a_closed_uniform_cubic_b_spline():
    controls = np.random.default_rng(0).random((32, 2))
    oracle = BSpline(np.arange(-3, 36), controls[np.arange(-1, 34) % 32], 3)
    assert np.allclose(contours.outline(controls), oracle(np.arange(256) / 8))


@pytest.mark.parametrize("lift", [0, 0.4, 0.7, 1])
def test_a_contour_starts_on_the_head_and_covers_the_figure(cv2, lift):
    line = contours.outline(trace(mask := jack(cv2, lift)))
    drawn = cv2.fillPoly(0 * mask, [line.round().astype(np.int32)], 1)
    assert np.linalg.norm(line[0] - [100, 48]) < 10 and line[8, 0] > line[0, 0]
    assert (drawn & mask).sum() / (drawn | mask).sum() > 0.8


def test_masks_go_through_every_command_and_blank_ones_are_bridged(cv2, command, tmp_path):
    (tmp_path / "masks").mkdir()
    for n in range(150):
        mask = np.roll(jack(cv2, 0.3 - 0.3 * np.cos(n / 4)), n // 8, axis=1) * (not 60 <= n < 90)
        cv2.imwrite(str(tmp_path / f"masks/{n}.png"), 255 - 255 * mask)
    command("track", "masks", "--what", "silhouette", "-o", "jack.json")
    clip = motionloom.read("jack.json")
    assert clip.lost == ((60, 90),) and contours.controls_of(clip)[:, 0, 1].min() > 0.2
    assert np.ptp(contours.controls_of(clip)[:, 0, 0]) < 0.08
    command("learn", "jack.json", "-o", "jack.loom")
    command("generate", "jack.loom", "-o", "more.json", "--seconds", "4")
    command("preview", "more.json", "-o", "more.png")
    assert contours.is_contour(motionloom.read("more.json")) and (tmp_path / "more.png").exists()


def test_appearance_rebuilds_and_draws_an_unseen_face(cv2, tmp_path):
    grid = 20.0 + 20 * np.mgrid[:5, :5].reshape(2, -1).T + np.random.default_rng(0).random((25, 2))
    mesh, pattern = Mesh.around(grid), 100 + 60 * np.sin(np.mgrid[:128, :128].sum(0) / 9)[..., None] * np.ones(3)

    def face(wide, red):
        shape = 60 + (grid - 60) * [1 + 0.2 * wide, 1]
        return shape, mesh.texture((pattern + np.array([40 * red, 0, 0])).astype(np.uint8), shape)

    taught = [face(*each) for each in np.random.default_rng(1).uniform(-1, 1, (40, 2))]
    Appearance.fit(mesh.reference, *map(list, zip(*taught, strict=True))).save(tmp_path / "a.appearance")
    model, (shape, texture) = Appearance.load(tmp_path / "a.appearance"), face(0.7, -0.6)
    own = model.parameters(shape, texture)
    assert np.std(model.rebuild(own)[1] - texture) < 0.3 * np.std(model.rebuild(0 * own)[1] - texture)
    assert texture_error(texture, 0.5 * texture + 9) < 1e-6 < 0.45 < texture_error(texture, np.roll(texture, 3 * 25))
    picture = next(model.render(motionloom.Clip(30, channel_names=model.names, channels=own[None])))
    assert not picture[0, 0].any() and int(picture[128, 128, 2]) - int(picture[128, 128, 0]) == pytest.approx(24, abs=6)


def test_one_who_returns_is_known_by_their_clothes_and_twins_stay_two():
    def seen(start, colour):
        return Tracklet(dict.fromkeys(range(start, start + 20), np.ones((len(POINTS), 3))), [np.tile(colour, (4, 1))])

    people = identify(
        [seen(0, [0.9, 0.1, 0.1]), seen(0, [0.9, 0.1, 0.1]), seen(50, [0, 0, 0.9]), seen(99, [0, 0, 0.8])], 30
    )
    assert [(each.description[:4], each.in_view.sum()) for each in people] == [("red ", 20), ("red ", 20), ("blue", 40)]


@pytest.mark.parametrize("what", ["body", "silhouette", "face"])
def test_an_empty_or_unreadable_video_is_refused(tracker, tmp_path, capsys, what):
    from motionloom.cli import main

    write_footage([np.full((64, 64, 3), 90, np.uint8)] * 5, 25, tmp_path / "empty.mp4")
    (tmp_path / "broken.mp4").write_text("no video")
    for name, said in (("empty", "is seen in it"), ("broken", "no video that can be read")):
        assert main(["track", str(tmp_path / f"{name}.mp4"), "--what", what, "-o", str(tmp_path / "t.json")])
        assert said in capsys.readouterr().err and not (tmp_path / "t.json").exists()


def test_a_phones_video_is_upright_and_evenly_timed_and_a_cut_one_says_so(cv2, tmp_path):
    pictures = [np.full((48, 64, 3), 8 * n, np.uint8) for n in range(30)]
    write_footage(pictures, 30, path := tmp_path / "a.mp4")
    data = bytearray(path.read_bytes())
    struct.pack_into(">5i", data, data.index(b"tkhd") + 44, 0, 65536, 0, -65536, 0)  # the matrix of a quarter turn
    path.write_bytes(data)
    assert Footage(path).size == (48, 64) and next(Footage(path).frames()).shape == (64, 48, 3)

    # The last ten pictures last twice as long. The table of times grows by a row, and so does all that holds it.
    at = data.index(b"stts")
    data[at + 8 : at + 20] = struct.pack(">5I", 2, 20, step := struct.unpack_from(">I", data, at + 16)[0], 10, 2 * step)
    for box in (data.rindex(name, 0, at + 4) for name in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stts")):
        struct.pack_into(">I", data, box - 4, struct.unpack_from(">I", data, box - 4)[0] + 8)
    path.write_bytes(data.replace(b"edts", b"free"))
    shown = [round(picture.mean() / 8) for picture in Footage(path).frames()]
    assert shown == [*range(20), *np.repeat(range(20, 29), 2), 29]

    writer = cv2.VideoWriter(str(path := tmp_path / "a.avi"), cv2.VideoWriter_fourcc(*"MJPG"), 30, (64, 48))
    for picture in pictures:
        writer.write(picture)
    writer.release()
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with collect_notices() as notices:
        Footage(path)
    assert "of its 30 frames" in notices[0]
