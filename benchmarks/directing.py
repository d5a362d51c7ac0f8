"""Directed results: their speed, whether a script is performed, and in-betweens beside interpolation."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import report, seconds, takes
from steering import figure_of_eight

import motionloom
from motionloom.body.body import study_body
from motionloom.motion import rotations
from motionloom.motion.labels import label_table

SCRIPT = [("jog", 4), ("squat", 3), ("jumping jack", 5), ("twist", 6), ("knee raise", 5), ("arm circle", 7)]


def interpolated(truth: motionloom.Clip) -> motionloom.Clip:
    """Straight from the first frame to the last, in every joint."""
    shares = np.linspace(0, 1, len(truth))[:, None, None]
    turns, places = rotations.continuous(truth.rotations[[0, -1]]), truth.translations[[0, -1]]
    between = rotations.normalise(turns[0] + shares * (turns[1] - turns[0]))
    return replace(truth, rotations=between, translations=places[0] + shares * (places[1] - places[0]))


def in_betweens() -> None:
    model = motionloom.learn(takes("salsa/60_0[1-46-9].bvh"), source_fps=60)
    unseen = [motionloom.resample(motionloom.read(takes(f"salsa/60_{n}.bvh")[0], 60), 30) for n in ("05", "12")]
    body = study_body(unseen)
    centimetres = 130 / body.size

    def sliding(clip: motionloom.Clip) -> float:
        """The speed over the ground of the stillest point of the lower foot."""
        points = motionloom.world_points(clip)[:, body.all_legs.feet]
        speeds = np.abs(np.diff(body.ground.flatten(points), axis=0)).min(-1) * clip.fps * centimetres
        return float(np.take_along_axis(speeds, (points[1:] @ body.ground.up).min(-1).argmin(1)[:, None], 1).mean())

    for gap in (30, 60):
        rows = []
        for take in unseen:
            for first in range(30, len(take) - gap - 30, 45):
                truth = take[first : first + gap + 2]
                made = model.redo(take, first / 30, (first + gap + 1) / 30)[first : first + gap + 2]
                both = made, interpolated(truth)
                misses = [
                    (motionloom.world_points(c) - motionloom.world_points(truth))[:, body.landmarks] for c in both
                ]
                rows.append(
                    [*(rotations.length(each).mean() * centimetres for each in misses), *map(sliding, (*both, truth))]
                )
        error, plain, slide, plain_slide, real = np.mean(rows, 0)
        baseline = f"interpolation: {plain:.1f} cm, {plain_slide:.0f} cm/s; the dancer: {real:.0f} cm/s"
        report(
            f"{len(rows)} in-betweens of {gap // 30} s: error, sliding", f"{error:.1f} cm, {slide:.0f} cm/s", baseline
        )


def scripts() -> None:
    paths, labels = takes("exercise/*.amc"), takes("exercise/labels.csv")[0]
    model, labeller = motionloom.learn(paths, labels=labels), motionloom.learn_labels(paths, labels)
    wanted, shares = np.repeat([labeller.labels.index(word) for word, _ in SCRIPT], [30 * s for _, s in SCRIPT]), []
    for seed in range(5):
        found = labeller.annotate(model.generate(script=SCRIPT, seed=seed))
        shares.append(label_table(found, labeller.labels, np.arange(900) / 30)[np.arange(900), wanted].mean())
    report("scripted frames that the labeller agrees with", f"{np.mean(shares):.0%}, at worst {min(shares):.0%}", "")
    directed, plain = seconds(lambda: model.generate(script=2 * SCRIPT)), seconds(lambda: model.generate(60))
    report("60 s to a script", f"{directed:.2f} s", f"undirected: {plain:.2f} s")


def paths() -> None:
    model = motionloom.learn(takes("locomotion/16_1[1-9].amc") + takes("locomotion/16_2?.amc"))
    eight = figure_of_eight(80)
    directed, plain = seconds(lambda: model.generate(60, path=eight)), seconds(lambda: model.generate(60))
    report("60 s along a path", f"{directed:.2f} s", f"undirected: {plain:.2f} s")


def game_clips() -> None:
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
    from game_clips import character, slide  # pyright: ignore

    model, eight = motionloom.learn(character(legs=4)), figure_of_eight(4.5)
    directed, plain = seconds(lambda: model.generate(60, path=eight)), seconds(lambda: model.generate(60))
    report("60 s along a path, from cycles on the spot", f"{directed:.2f} s", f"undirected: {plain:.2f} s")
    locked, loose = (100 * slide(model.generate(60, path=eight, plant_feet=each)) for each in (True, False))
    report("the speed of its planted feet", f"{locked:.1f} cm/s", f"with no foot locking: {loose:.1f} cm/s")


def run() -> None:
    paths()
    game_clips()
    scripts()
    in_betweens()
