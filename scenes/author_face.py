"""Author the sample face take and the simple head that it plays on. They are made up here, and captured from no one.

python scenes/author_face.py [FOLDER]
"""

import json
import sys
from pathlib import Path

import numpy as np
from humanoid import FPS, glide, swell, wander

import motionloom
from motionloom.arrays import Floats

SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples"
SKIN, WHITE, DARK = range(3)
COLOURS = [(0.8, 0.55, 0.42), (0.95, 0.95, 0.95), (0.08, 0.04, 0.03)]
EYES = {"Left": np.array([0.036, -0.076, 0.02]), "Right": np.array([-0.036, -0.076, 0.02])}
SKULL = np.array([0.085, 0.09, 0.115])


def author_take(seconds: float = 40.0, seed: int = 3) -> motionloom.Clip:
    rng, times = np.random.default_rng(seed), np.arange(round(seconds * FPS)) / FPS

    def events(gap: float, rise: float, hold: float, fall: float) -> Floats:
        starts = np.round(np.cumsum(rng.uniform(0.6 * gap, 1.4 * gap, 60)) * FPS) / FPS - gap / 2
        starts = np.round(starts * FPS) / FPS
        return np.max(
            [glide(times, s, s + rise) - glide(times, s + rise + hold, s + rise + hold + fall) for s in starts], 0
        )

    blink, smile, brows = events(2.6, 0.1, 0, 0.17), events(7, 0.5, 1.0, 0.9), events(6, 0.25, 0.5, 0.5)
    talk = events(9, 0.2, 1.6, 0.3) * sum(
        swell(times % 0.37, 0, 0.15, 0.37) * share for share in (0.3, 0.25 * np.sin(2.1 * times))
    )
    looks, moments = (
        rng.normal(0, [0.16, 0.07], (60, 2)) * (rng.random((60, 1)) < 0.6),
        np.cumsum(rng.uniform(0.7, 2.2, 60)),
    )
    gaze, head = (
        sum(
            np.outer(glide(times, at, at + span), step)
            for at, step in zip(moments, np.diff(looks, axis=0), strict=False)
        )
        + looks[0]
        for span in (0.1, 0.7)
    )
    channels = {"JawOpen": talk, "BrowInnerUp": 0.8 * brows}
    for side, share in (("Left", 1.0), ("Right", 0.92)):
        channels |= {f"EyeBlink{side}": blink, f"MouthSmile{side}": 0.85 * share * smile}
        channels |= {f"{side}Eye{name}": gaze[:, n] - 0.5 * head[:, n] for n, name in enumerate(("Yaw", "Pitch"))}
    for n, name in enumerate(("Yaw", "Pitch")):
        channels[f"Head{name}"] = 0.5 * head[:, n] + wander(rng, len(times), 0.8, 0.015)
    channels["HeadRoll"] = 0.06 * smile + wander(rng, len(times), 1.0, 0.015)
    return motionloom.Clip(
        FPS, channel_names=tuple(channels), channels=np.column_stack(list(channels.values())).round(3)
    )


def ball(
    radii: Floats, down: tuple[float, float] = (0, np.pi), round_: tuple[float, float] = (-np.pi, np.pi), rows: int = 8
) -> Floats:
    """A grid of points on an ellipsoid, by the angle from its top and that from its front, which faces -Y."""
    tilt, turn = np.meshgrid(np.linspace(*down, rows + 1), np.linspace(*round_, 2 * rows + 1), indexing="ij")
    return np.stack([np.sin(tilt) * np.sin(turn), -np.sin(tilt) * np.cos(turn), np.cos(tilt)], axis=-1) * radii


def on_face(x: Floats, z: Floats) -> Floats:
    x, z = np.broadcast_arrays(x, z)
    return np.stack([x, -0.002 - SKULL[1] * np.sqrt(1 - (x / SKULL[0]) ** 2 - (z / SKULL[2]) ** 2), z], axis=-1)


def mouth(open_by: float = 0.0, left: float = 0.0, right: float = 0.0) -> Floats:
    across = np.linspace(-1, 1, 9)
    smile = np.where(across > 0, left, right) * across**2
    heights = -0.05 + 0.014 * smile - np.linspace(0, 1, 4)[:, None] * (0.004 + 0.024 * open_by) * (1.05 - across**2)
    return on_face(across * (0.026 + 0.008 * smile), heights)


def author_head() -> dict[str, object]:
    """Each part is a grid of points, with its colour, its bone, and its shape under each key."""
    parts = [(ball(SKULL, rows=14), SKIN, "Head", {})]
    parts.append((ball(np.array([0.011, 0.014, 0.016]), rows=4) + np.array([0, -0.088, -0.014]), SKIN, "Head", {}))
    parts.append(
        (mouth(), DARK, "Head", {"jawOpen": mouth(1), "mouthSmile_L": mouth(left=1), "mouthSmile_R": mouth(right=1)})
    )
    for side, middle in EYES.items():
        lids = [ball(np.full(3, 0.0205), (0, reach), (-1.7, 1.7), 5) + middle for reach in (0.95, 2.6)]
        across, bone = middle[0] + np.sign(middle[0]) * np.linspace(-0.018, 0.018, 5), f"Eye.{side[0]}"
        brows = [
            on_face(across, np.array([[0.055], [0.05]]) + lift * np.linspace(1, 0.3, 5))[:, :: int(np.sign(middle[0]))]
            for lift in (0, 0.014)
        ]
        parts.append((ball(np.full(3, 0.016), rows=5) + middle, WHITE, bone, {}))
        parts.append(
            (ball(np.array([0.007, 0.003, 0.007]), rows=4) + middle - np.array([0, 0.0145, 0]), DARK, bone, {})
        )
        # A lid closes along a chord, so it is set forward as it goes, or the eye would show through it.
        parts.append((lids[0], SKIN, "Head", {f"eyeBlink_{side[0]}": lids[1] - np.array([0, 0.002, 0])}))
        parts.append((brows[0], DARK, "Head", {"browInnerUp": brows[1]}))

    def listed(grid: Floats) -> list:
        return (grid.round(4) + 0.0).tolist()

    return {
        "colours": COLOURS,
        "bones": {"Head": [0, 0, -0.09], **{f"Eye.{side[0]}": middle.tolist() for side, middle in EYES.items()}},
        "parts": [
            {
                "grid": listed(grid),
                "colour": colour,
                "bone": bone,
                "keys": {name: listed(key) for name, key in keys.items()},
            }
            for grid, colour, bone, keys in parts
        ],
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else SHIPPED
    motionloom.write(author_take(), folder / "face.csv")
    (folder / "head.json").write_text(json.dumps(author_head(), separators=(",", ":")))
