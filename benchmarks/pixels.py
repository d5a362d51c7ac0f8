"""The silhouette and face front ends, on real masks and video. It needs the video extra."""

import tempfile
import time
from importlib.util import find_spec
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from common import peak_megabytes, report, takes
from scipy.io import loadmat

from motionloom.capture.contours import outline
from motionloom.reporting import no_progress
from motionloom.video.appearance import Appearance, aligned
from motionloom.video.bodies import track_bodies
from motionloom.video.extra import opencv
from motionloom.video.faces import sample_face, track_face
from motionloom.video.footage import Footage, write_footage
from motionloom.video.silhouettes import trace, track_silhouette


def overlaps() -> None:
    everyone, shares, strays = (
        loadmat(takes("video/weizmann_masks.mat")[0], simplify_cells=True)["original_masks"],
        [],
        [],
    )
    for name, masks in everyone.items():
        for mask in np.moveaxis(masks > 0, 2, 0)[:: 1 if "jack" in name else 3]:
            if (controls := trace(mask)) is None:
                continue
            drawn = np.zeros(8 * np.array(mask.shape), np.uint8)
            opencv().fillPoly(drawn, [(8 * outline(controls) + 3.5).round().astype(np.int32)], 1)
            drawn = drawn.reshape(len(mask), 8, -1, 8).mean((1, 3)) > 0.5
            shares.append((drawn & mask).sum() / (drawn | mask).sum())
            if "jack" in name:
                rows, columns = np.nonzero(mask)
                strays.append(abs(outline(controls)[0, 0] - columns.mean()) / np.ptp(rows))
    report("spline over mask, IoU", f"{np.mean(shares):.3f}, 1st percentile {np.percentile(shares, 1):.2f}", "")
    report("jacks: start off the midline", f"{np.mean(np.array(strays) > 0.06):.1%} over 0.06 heights", "")


def rebuilding() -> None:
    mesh, samples = sample_face(Footage(takes("video/face_expressions.mp4")[0]))
    seen = [each for each in samples if each]
    for name, unseen in (
        ("every fourth second", np.arange(len(seen)) // 30 % 4 == 3),
        ("the last quarter", np.arange(len(seen)) >= 0.75 * len(seen)),
    ):
        taught, errors = [seen[index] for index in np.flatnonzero(~unseen)], []
        model = Appearance.fit(mesh.reference, [each[0] for each in taught], [each[1] for each in taught])
        for shape, texture in (seen[index] for index in np.flatnonzero(unseen)):
            own, truth = model.parameters(shape, texture), (aligned(shape, mesh.reference), texture)
            errors.append(
                [[np.std(a - b) for a, b in zip(model.rebuild(each), truth, strict=True)] for each in (own, 0 * own)]
            )
        ours, mean = np.mean(errors, 0)
        report(f"face, {name}", "shape {:.2f}, texture {:.2f}".format(*ours / mean), "of the mean face's error")


def speeds() -> None:
    trackers = {
        "outdoors.mp4": lambda path: track_bodies(Footage(path), no_progress),
        "eli_jack.avi": lambda path: track_silhouette(path, None, no_progress),
        "face_expressions.mp4": lambda path: track_face(path, None, no_progress),
    }
    for name, tracker in trackers.items():
        start, footage = time.perf_counter(), Footage(takes(f"video/{name}")[0])
        tracker(footage.path)
        rate, peak = footage.count / (time.perf_counter() - start), peak_megabytes()
        report(f"tracking {name}", f"{rate:.0f} fps, {peak:.0f} MB", f"real time: {footage.fps:.0f} fps")


def visitors() -> None:
    tracks = track_bodies(Footage(takes("video/one_by_one.mp4")[0]), no_progress)
    report("people found in one_by_one", str(len(tracks.people)), "it has six visits")


def memory() -> None:
    """The face tracker keeps the most for each frame: its texture."""
    source = Footage(takes("video/face_expressions.mp4")[0])
    frames = [opencv().resize(each, None, fx=0.5, fy=0.5) for each in source.frames()]
    with tempfile.TemporaryDirectory() as folder:
        write_footage(islice(cycle(frames + frames[::-1]), 20_000), source.fps, path := Path(folder, "long.mp4"))
        frames.clear()
        count = len(track_face(path, None, no_progress)[0])
    report(f"a face over {count} frames", f"{peak_megabytes():.0f} MB", "")


def run() -> None:
    if find_spec("mediapipe") is None:
        report("pixels", "skipped: no video extra", "")
        return
    overlaps()
    rebuilding()
    speeds()
    memory()
    visitors()  # last, so that it has no share in the peaks of memory
