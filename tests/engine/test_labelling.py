"""The SVM, labels and their files, and both labellers."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.svm import SVC

import motionloom
from motionloom import Label, LoomError, learn_labels, read_labels, samples
from motionloom.maths.svm import train_svms
from motionloom.motion.clip import concatenate
from motionloom.motion.labels import label_table

CSV = "take,label,start,end\nroutine,squat,1.5,2\nroutine,héllo there,0,1.25\n"
RESAVED = {
    "semicolons": CSV.replace(",", ";").replace(".", ",").encode("cp1252"),
    "bom, title and empty rows": ("My labels,,,\n,,,\n" + CSV + ",,,\n").replace("\n", "\r\n").encode("utf-8-sig"),
    "upper-case header": CSV.replace("take,label,start,end", "Take, LABEL ,Start,End").encode("utf-16"),
    "other columns": "end\tn\tstart\tlabel\ttake\n2\tx\t1.5\tsquat\troutine\n1.25\t\t0\théllo there\troutine".encode(),
}


@pytest.fixture(scope="module")
def truth():
    return read_labels(samples.LABELS)


def agreement(found, truth, words, seconds):
    times = np.arange(0, seconds, 1 / 30)
    return (label_table(found, words, times) == label_table(truth, words, times)).all(1).mean()


@pytest.mark.parametrize(("seed", "cost"), [(0, 1.0), (1, 10.0), (2, 0.01)])
def test_the_svm_agrees_with_scikit_learns(seed, cost):
    rng = np.random.default_rng(seed)
    points, queries = rng.standard_normal((300, 4)), rng.standard_normal((200, 4))
    answers = np.sign(
        np.column_stack([points[:, 0] * points[:, 1], points[:, 2] - 0.5]) + 0.3 * rng.standard_normal((300, 2))
    )
    values = train_svms(points, answers, 0.4, cost).decide(queries)[0]
    for ours, column in zip(values.T, answers.T, strict=True):
        assert np.allclose(
            ours, SVC(C=cost, gamma=0.4, tol=1e-6).fit(points, column).decision_function(queries), atol=0.01
        )


@pytest.mark.parametrize("how", RESAVED)
def test_a_spreadsheets_csv_reads_the_same(tmp_path, how):
    (tmp_path / "a.csv").write_bytes(RESAVED[how])
    assert read_labels(tmp_path / "a.csv") == [
        Label("routine", "squat", 1.5, 2),
        Label("routine", "héllo there", 0, 1.25),
    ]


def test_labels_stay_text_in_a_spreadsheet(tmp_path):
    labels = [Label("-take", word, 0, 1) for word in ("=1+1", "'=quoted", "@a", 'a,"b"\nc', "it's")]
    motionloom.write_labels(labels, tmp_path / "a.csv")
    assert read_labels(tmp_path / "a.csv") == labels and "\n'-take,'=1+1," in (tmp_path / "a.csv").read_text()


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("routine,a,5,99", "row 4: 5 to 99 s is not a span of routine"),
        ("routine,a,2,1", "row 4: 2 to 1 s"),
        ("routine,a,1,5,2,5", "row 4 has more cells"),
        ("routine,,1,2", "row 4 lacks"),
        ("routine,a,soon,2", "line 4 has 'soon'"),
    ],
)
def test_a_wrong_row_is_named(routine, tmp_path, row, said):
    (tmp_path / "a.csv").write_text(CSV + row, "utf-8")
    with pytest.raises(LoomError, match=f"a.csv: {said}"):
        learn_labels(routine, tmp_path / "a.csv")


def test_one_labelled_round_labels_the_others_and_survives_saving(routine, truth):
    spelled = [
        replace(each, take="ROUTINE.bvh", label=each.label.upper() if n % 4 else each.label)
        for n, each in enumerate(truth)
    ]
    labeller = learn_labels(routine, spelled[:16])
    found = motionloom.Labeller.from_bytes(labeller.to_bytes()).annotate(routine)
    assert labeller.labels == ("lunge", "raise", "reach", "squat") and found == labeller.annotate(routine)
    assert len(found) == 12 and agreement(found, truth, labeller.labels, 77) > 0.96


def test_labels_combine_only_as_they_were_seen_to(routine, truth):
    both = [replace(each, label="arms" if each.label != "lunge" else "step") for each in truth]
    both += [replace(each, label="low") for each in truth if each.label in ("lunge", "squat")]
    labeller = learn_labels(routine, [each for each in both if each.end <= truth[15].end])
    found = labeller.annotate(routine)
    assert agreement(found, both, labeller.labels, 77) > 0.96
    assert len(np.unique(label_table(found, labeller.labels, np.arange(0, 77, 0.03)), axis=0)) == 3


def test_unfamiliar_motion_gets_no_label_or_the_closest(routine, truth):
    labeller = learn_labels(routine[: round(30 * truth[7].end)], truth[:8])
    squats = routine[round(30 * truth[28].start) : round(30 * truth[31].end)]
    assert sum(each.end - each.start for each in labeller.annotate(squats)) < 0.2 * squats.seconds
    assert sum(each.end - each.start for each in labeller.annotate(squats, "closest")) == pytest.approx(squats.seconds)


def test_one_marked_range_finds_its_like(routine, truth):
    found = learn_labels(routine, [replace(truth[12], end=truth[13].end)]).annotate(routine)
    assert agreement(found, truth, ["squat"], 77) > 0.95


def test_gestures_are_split_and_recognised_at_any_speed():
    gestures = samples.read_sample_gestures()
    labels = [Label(clip.name, clip.name.split()[0], 0, clip.seconds) for clip in gestures]
    labeller = learn_labels(gestures[:12], labels[:12], "gestures")
    shown = [gestures[n] for n in (40, 17, 30, 21, 25, 35)]
    take = concatenate([clip[np.minimum(np.arange(len(clip) + 20), len(clip) - 1)] for clip in shown])
    assert len(motionloom.split_gestures(take)) == 6
    for fps in (24, 40):
        found = motionloom.Labeller.from_bytes(labeller.to_bytes()).annotate(replace(take, fps=fps))
        assert [each.label for each in found] == ["lunge", "reach", "raise", "lunge", "reach"]  # squats were not taught


def test_the_commands(command, routine, tmp_path):
    assert command("learn-labels", samples.ROUTINE, "--labels", samples.LABELS, "-o", "a.loom")[0] == 0
    assert "12 spans in 78 s" in command("annotate", "a.loom", samples.ROUTINE, "-o", "a.csv", "--plot", "a.png")[1]
    assert (tmp_path / "a.png").stat().st_size > 5000 and read_labels("a.csv")[0].label == "reach"
    assert "lunge, raise" in command("info", "a.loom")[1]
    assert "is a labeller" in command("generate", "a.loom", "-o", "a.bvh")[2]


@pytest.mark.parametrize("method", ["frames", "gestures"])
def test_version_1_still_opens(files, routine, method):
    labeller = motionloom.load(files / "version_1" / f"{method}_labeller.loom")
    assert [each.label for each in labeller.annotate(routine[1205:1265], "closest")] == ["lunge"]


@pytest.mark.parametrize(
    ("folder", "word", "folds", "least"),
    [("gestures", 1, ("1", "3", "5"), 0.95), ("actions", 2, ("bd", "bk", "dg"), 0.9)],
)
def test_real_gestures_are_recognised(data, folder, word, folds, least):
    clips = [motionloom.read(path) for path in sorted((data / folder).glob("*.[ba][vm][hc]"))]
    right = []
    for fold in folds:
        unseen = [
            clip for clip in clips if f"_{fold}_" in clip.name or (clip.name.endswith(fold) and folder == "gestures")
        ]
        taught = [clip for clip in clips if clip not in unseen]
        labeller = learn_labels(
            taught, [Label(c.name, c.name.split("_")[word], 0, c.seconds) for c in taught], "gestures"
        )
        right += [{each.label for each in labeller.annotate(clip)} == {clip.name.split("_")[word]} for clip in unseen]
    assert len(right) > 20 and np.mean(right) >= least
