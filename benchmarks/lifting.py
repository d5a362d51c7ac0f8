"""Lifting, stage by stage: on projected exercise takes, and on two real views beside their triangulated 3D."""

import tomllib
import tracemalloc
from unittest.mock import patch

import numpy as np
from common import report, seconds, takes
from scipy.spatial.transform import Rotation

import motionloom
from motionloom.capture.tracks import Tracks
from motionloom.evaluate.lifting import film, score, sliding
from motionloom.models.lifting import lifter
from motionloom.models.lifting.inference import match_each
from motionloom.models.lifting.lifter import Lifted
from motionloom.models.settings import LiftSettings
from motionloom.motion.labels import label_table

AZIMUTHS = np.radians([20, 75, 130, 180, 230, 300])
ALONE = "finished, with no joint inference"
SPLITS = {"same performer": (["14_06", "14_20"], "14_14"), "another": (["14_06", "14_14", "14_20"], "13_29")}
ONLY_FINISHED = {"another, with the roles changed": (["13_29"], "14_14")}


def real_views(model: motionloom.Labeller) -> None:
    folder = takes("keypoints/balance")[0]
    truth, cameras = (
        motionloom.read(folder / "triangulated.trc"),
        tomllib.loads(next(folder.glob("*.toml")).read_text()),
    )
    parts = [side + part for part in ("Shoulder", "Elbow", "Wrist", "Hip", "Knee", "Ankle") for side in "LR"]
    points = (
        100 * motionloom.marker_points(truth)[:, [motionloom.marker_names(truth).index(n) for n in ("Head", *parts)]]
    )
    for number in ("01", "03"):
        right = Rotation.from_rotvec(cameras[f"cam_{number}"]["rotation"]).as_matrix()[0]
        places = (points[..., 2] + 1j * points[..., 0]) * np.exp(-1j * np.arctan2(right[1], right[0]))
        lifted = motionloom.lift(model, motionloom.read_tracks(folder / f"cam{number}_json", 60))
        wanted = np.stack([places.real, places.imag, points[..., 1]], -1)[lifted.first :][: len(lifted.clip)]
        report(f"balance, camera {number}", "{:.1f} cm, {:.1%} flipped".format(*score(lifted, wanted)), "")


def lift_to(stage: str, model: motionloom.Labeller, tracks: Tracks) -> Lifted:
    if stage != ALONE:
        return motionloom.lift(model, tracks, stage=stage)
    with patch.object(lifter, "match_together", lambda *given: match_each(*given[:3])):
        return motionloom.lift(model, tracks)


def run() -> None:
    labels = motionloom.read_labels(takes("exercise/labels.csv")[0])
    for name, (taught, unseen) in (SPLITS | ONLY_FINISHED).items():
        paths = [takes(f"exercise/{each}.amc")[0] for each in taught]
        model = motionloom.learn_labels(paths, [each for each in labels if each.take in taught])
        take = motionloom.resample(motionloom.read(takes(f"exercise/{unseen}.amc")[0]), 30)
        times = np.arange(len(take)) / 30
        wanted = label_table([each for each in labels if each.take == unseen], model.labels, times)
        for stage in (*LiftSettings.STAGES, ALONE) if name in SPLITS else ["finished"]:
            rows = []
            for azimuth in AZIMUTHS:
                tracks, truth = film(take, azimuth, 2.0)
                lifted = lift_to(stage, model, tracks)
                found = label_table(model.annotate(lifted.clip), model.labels, times)
                rows.append(
                    [*score(lifted, truth), (found == wanted).all(1)[wanted.any(1)].mean(), sliding(lifted, truth)]
                )
            said = "{:.1f} cm, {:.1%} flipped, labels {:.0%}, sliding {:.0f} cm/s".format(*np.mean(rows, 0))
            report(
                f"{name}: {stage}",
                said,
                f"worst view: {max(row[0] for row in rows):.1f} cm, {min(row[2] for row in rows):.0%}",
            )
        if name == "another":
            real_views(model)
            speed(model, take)


def speed(model: motionloom.Labeller, take: motionloom.Clip) -> None:
    for repeats in (1, 4):
        tracks = film(take[np.arange(repeats * len(take)) % len(take)], 0.3, 2.0)[0]
        tracemalloc.start()
        time = seconds(lambda tracks=tracks: motionloom.lift(model, tracks), 1)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        report(
            f"lifting {tracks.frames / 30:.0f} s, traced",
            f"{time:.1f} s, {peak:.0f} MB",
            f"real time: {tracks.frames / 30:.0f} s",
        )
