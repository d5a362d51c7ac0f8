"""Damage small files at random, and check that each is read or clearly refused.

python tools/fuzz.py [SECONDS_FOR_EACH_FORMAT] [SEED]
"""

import io
import json
import re
import shutil
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np

import motionloom
from motionloom.reporting import collect_notices

FILES = Path(__file__).resolve().parents[1] / "tests" / "files"
FORMATS = (
    "arm.bvh",
    "leg.asf",
    "leg_01.amc",
    "hand.trc",
    "hand.c3d",
    "face.csv",
    "vicon.csv",
    "motive.csv",
    "freemocap.csv",
    "freemocap_by_frame.csv",
    "openface.csv",
    "deeplabcut.csv",
    "smpl.npz",
    "coco.json",
    "mediapipe.json",
    "step.obj",
    "tracks.json",
    "contour.json",
    "structured.loom",
    "duet.loom",
)
_WORDS = (
    "nan",
    "inf",
    "-1",
    "0",
    "1e308",
    "99999999999",
    "9" * 5000,
    "{",
    "}",
    '"',
    "",
    "\n",
    "\0",
    "²",
    "end",
    ":root",
)
_VALUES = (None, -1, 0, 1e308, 10**30, "", "x", [], [[]], {}, True, {"$array": "arrays/0.npy"})
_SLOWEST_SECONDS = 5


def damage(data: bytes, rng: Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 6))):
        parts = re.split(rb"(\s+)", data) if rng.random() < 0.6 else data.splitlines(keepends=True) or [b""]
        at, byte = rng.randrange(len(parts)), rng.randrange(len(data) + 1)
        match rng.randrange(6):
            case 0:
                data = data[:byte]
            case 1 | 2:
                data = data[:byte] + rng.randbytes(1) + data[byte + 1 :]
            case how:
                new = (rng.choice(_WORDS).encode(), rng.choice(parts), parts[at] * 2)[how - 3]
                data = b"".join([*parts[:at], new, *parts[at + 1 :]])
    return data


def tamper(data: bytes, rng: Random) -> bytes:
    """A model with one thing changed inside, in a sound zip and with no digest to give it away."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    holder = header = json.loads(members["header.json"])
    header.pop("digest", None)
    while True:
        key = rng.choice(list(holder)) if isinstance(holder, dict) else rng.randrange(len(holder))
        key = "content" if holder is header and rng.random() < 0.9 else key
        if not isinstance(holder[key], dict | list) or not holder[key] or rng.random() < 0.1:
            break
        holder = holder[key]
    holder[key] = rng.choice(_VALUES)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in (members | {"header.json": json.dumps(header).encode()}).items():
            archive.writestr(name, content)
    return packed.getvalue()


def write_samples(folder: Path) -> None:
    with collect_notices():
        motionloom.write(motionloom.read(FILES / "hand.trc"), folder / "hand.c3d")
    np.savez(folder / "smpl.npz", poses=np.full((2, 72), 0.1), trans=np.ones((2, 3)), mocap_framerate=30.0)
    points, frames = [(n / 40, n % 7 / 9) for n in range(33)], range(12)
    people = [{"image_id": n, "keypoints": [each for x, y in points[:17] for each in (x, y, 2)]} for n in frames]
    (folder / "coco.json").write_text(json.dumps({"images": [{"id": n} for n in frames], "annotations": people}))
    marks = [{"timestamp_ms": 40 * n, "landmarks": [{"x": x, "y": y} for x, y in points]} for n in frames]
    (folder / "mediapipe.json").write_text(json.dumps(marks))


def trials(name: str, folder: Path, seed: int) -> Iterator[str | None]:
    """Without end: None for each file that was read soundly or refused, and else what went wrong."""
    shutil.copytree(FILES, folder, dirs_exist_ok=True)
    shutil.copytree(FILES / "version_1", folder, dirs_exist_ok=True)
    write_samples(folder)
    path, rng = folder / name, Random(seed)
    sound, is_model = path.read_bytes(), path.suffix == ".loom"
    while True:
        path.write_bytes(tamper(sound, rng) if is_model and rng.random() < 0.7 else damage(sound, rng))
        start, fault = time.monotonic(), None
        try:
            with collect_notices(), warnings.catch_warnings():
                warnings.simplefilter("error")
                if is_model:
                    motionloom.load(path).describe()
                elif path.suffix == ".obj":
                    motionloom.read_mesh(path)
                elif name in ("tracks.json", "coco.json", "mediapipe.json"):
                    motionloom.read_tracks(path)
                else:
                    clip = motionloom.read(path.with_name("leg_01.amc") if path.suffix == ".asf" else path)
                    sums = [part.sum() for part in (clip.rotations, clip.translations, clip.channels)]
                    fault = None if len(clip) and np.isfinite(sums).all() else "it was read as empty or not finite"
        except motionloom.LoomError as error:
            fault = None if path.name in str(error) or path.suffix == ".asf" else f"no file is named in: {error}"
        except Exception as error:  # noqa: BLE001
            fault = repr(error)[:200]
        yield fault or ("it took too long" if time.monotonic() - start > _SLOWEST_SECONDS else None)


def main(seconds: str = "60", seed: str = "0") -> int:
    failed = False
    for name in FORMATS:
        deadline, results = time.monotonic() + float(seconds), []
        with tempfile.TemporaryDirectory() as folder:
            for result in trials(name, Path(folder), int(seed)):
                results.append(result)
                if time.monotonic() > deadline:
                    break
        faults = sorted(set(filter(None, results)))
        print(f"{name}: {len(results)} files, {len(faults)} kinds of fault", *faults, sep="\n  ", flush=True)
        failed |= bool(faults)
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
