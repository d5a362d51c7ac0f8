"""Face takes, models of them, the autoregressive rival, and the overlap that compares them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks, peak_widths

import motionloom
from motionloom import Clip, LoomError, samples
from motionloom.evaluate.synthesis import overlap
from motionloom.motion.faces import match_names
from motionloom.reporting import collect_notices

RESAVED = {
    "as it is": lambda text: text,
    "another version": lambda text: text.replace("ShapeC", "shapeC"),
    "a spreadsheet": lambda text: "Take 1;;;;\n" + text.replace(",0\n", ",0,,,\n").replace(",", ";").replace(".", ","),
    "counting to 30": lambda text: (
        text.replace(":54.", ":27.")
        .replace(":56.", ":28.")
        .replace(":58.", ":29.")
        .replace(":02.", ":01.")
        .replace(":06.", ":03.")
    ),
}


@pytest.fixture(scope="module")
def face():
    return motionloom.read(samples.FACE)


def column(clip, name):
    return clip.channels[:, clip.channel_names.index(name)]


@pytest.mark.parametrize("how", RESAVED)
def test_live_link_face_worked_by_hand(files, tmp_path, how):
    (tmp_path / "a.csv").write_text(RESAVED[how]((files / "face.csv").read_text()), "utf-8-sig")
    clip = motionloom.read(tmp_path / "a.csv")
    assert (clip.channel_names, clip.fps, clip.lost) == (("EyeBlinkLeft", "JawOpen", "HeadYaw"), 30, ())
    assert np.allclose(column(clip, "JawOpen"), np.arange(1, 8) / 10)


@pytest.mark.parametrize(
    ("text", "fps"), [("time,a\n0,1\n0.04,2\n0.08,3\n", 25), ("Frame;a\n7;1\n8;2\n9;3\n", 30), ("a\n1\n2\n3\n", 30)]
)
def test_plain_channels(tmp_path, text, fps):
    (tmp_path / "a.csv").write_text(text)
    clip = motionloom.read(tmp_path / "a.csv")
    assert (clip.fps, clip.channel_names, clip.channels.ravel().tolist()) == (fps, ("a",), [1, 2, 3])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (",0.70,0.25", "", "line 7 breaks off"),
        ("00:02.", "00:09.", "line 7 goes back"),
        ("0.40", "high", "line 5 has 'high'"),
        ("00:00:00:00.124", "noon", "line 5 has 'noon'"),
    ],
)
def test_a_broken_face_take_is_refused(files, tmp_path, old, new, said):
    (tmp_path / "a.csv").write_text((files / "face.csv").read_text().replace(old, new))
    with pytest.raises(LoomError, match=f"a.csv: {said}"):
        motionloom.read(tmp_path / "a.csv")


@pytest.mark.parametrize(("count", "fps", "header"), [(61, 24, "Timecode,BlendShapeCount"), (3, 29.97, "time,EyeB")])
def test_writing_round_trips_and_learning_leaves_out_lost_tracking(tmp_path, count, fps, header):
    names = ("EyeBlinkLeft", "JawOpen", "=A1", *(f"c{n}" for n in range(count - 3)))
    clip = Clip(fps, channel_names=names, channels=np.random.default_rng(0).random((300, count)), lost=((100, 160),))
    motionloom.write(clip, tmp_path / "a.csv")
    back = motionloom.read(tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().startswith(header) and (back.channel_names, back.lost, back.fps) == (
        names,
        clip.lost,
        fps,
    )
    assert np.allclose(back.channels[160:], clip.channels[160:], atol=1e-6)
    facts = motionloom.learn(back).describe()
    assert (facts["takes"], round(facts["seconds"] * fps)) == (2, 240)


def test_names_match_in_any_style():
    theirs = ["blendShape1.eyeBlink_L", "EYEBLINKRIGHT", "jaw_open", "L.mouth smile", "mouth_L", "Smile"]
    ours = ["EyeBlinkLeft", "EyeBlinkRight", "JawOpen", "MouthSmileLeft", "MouthLeft", "MouthSmileRight"]
    assert match_names(ours, theirs) == dict(zip(ours[:5], theirs, strict=False))


@pytest.mark.parametrize("method", ["structured", "segments"])
@pytest.mark.parametrize("loop", [False, True])
def test_blinks_stay_quick_and_whole_and_the_eyes_together(face, method, loop):
    made = motionloom.learn(face, method).generate(80, 1, loop=loop)
    lids = [column(clip, "EyeBlinkLeft") for clip in (face, made)]
    peaks = [find_peaks(each, 0.5)[0] for each in lids]
    widths = [peak_widths(*each)[0].mean() for each in zip(lids, peaks, strict=True)]
    assert len(peaks[1]) == pytest.approx(2 * len(peaks[0]), rel=0.25) and widths[1] == pytest.approx(
        widths[0], rel=0.25
    )
    assert np.quantile(lids[1][peaks[1]], 0.2) > 0.85
    assert np.allclose(column(made, "LeftEyeYaw"), column(made, "RightEyeYaw"), atol=1e-5)
    assert (made.channels >= face.channels.min(0)).all() and (made.channels <= face.channels.max(0)).all()
    steps = np.abs(np.diff(np.vstack([made.channels, made.channels[:loop]]), axis=0)).max(0)
    assert (steps <= np.abs(np.diff(face.channels, axis=0)).max(0) + 1e-6).all()


def test_a_face_is_predicted_under_other_names(face):
    renamed = replace(face, channel_names=tuple(name.lower().replace("left", "_L") for name in face.channel_names))
    future = motionloom.learn(face[:900]).predict(renamed[900:1000], 1)
    assert (
        future.channel_names == renamed.channel_names and np.abs(future.channels[0] - face.channels[1000]).max() < 0.1
    )


def test_the_autoregressive_model_finds_a_known_process():
    rng, values = np.random.default_rng(0), np.zeros((6000, 1))
    for frame in range(2, len(values)):
        values[frame] = 1.7 * values[frame - 1] - 0.8 * values[frame - 2] + rng.standard_normal()
    model = motionloom.learn(Clip(30, channel_names=("a",), channels=values + 5), "autoregressive")
    assert np.allclose(model.learned.dynamics.ravel(), [-0.8, 1.7], atol=0.03)
    made = motionloom.Model.from_bytes(model.to_bytes()).generate(200).channels
    assert (made.std(), np.diff(made, axis=0).std()) == pytest.approx(
        (values.std(), np.diff(values, axis=0).std()), rel=0.12
    )


def test_overlap_agrees_with_the_closed_form_for_gaussians():
    rng = np.random.default_rng(0)
    one, other = rng.standard_normal((2, 200_000, 2))
    assert overlap(one, other + 1)[0] == pytest.approx(np.exp(-2 / 8), abs=0.04)  # thin tails fall short
    assert overlap(one, one) == (pytest.approx(1), 0) and overlap(one, other + 40)[0] == 0


def test_the_commands(command):
    assert command("learn", samples.FACE, "-o", "m.loom", "--method", "autoregressive")[0] == 0
    assert command("generate", "m.loom", "-o", "a.csv", "--loop")[0] == 0
    assert "out/a.csv" in command("predict", "m.loom", "a.csv", "-o", "out")[1]
    for takes in ([], [samples.ROUTINE]):
        rows = {
            line[:30].strip(): float(line[30:].split()[0])
            for line in command("evaluate", "synthesis", *takes)[1].splitlines()[1:]
        }
        assert rows["random 1 s chunks"] > 0.8 and rows["segments"] > rows["autoregressive"] + 0.05


def test_a_column_of_notes_is_left_out_and_named(tmp_path):
    (tmp_path / "a.csv").write_text("time,jaw,Notes,brow\n0,0.1,checked,1\n0.1,0.2,,2\n0.2,0.3,redo,3\n")
    with collect_notices() as notices:
        clip = motionloom.read(tmp_path / "a.csv")
    assert clip.channel_names == ("jaw", "brow") and clip.channels[:, 1].tolist() == [1, 2, 3]
    assert notices == ["a.csv: columns that hold no numbers were left out: Notes."]
