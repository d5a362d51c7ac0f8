"""The sets of real takes that several benchmarks share."""

from pathlib import Path

from common import takes

import motionloom
from motionloom.capture.calibration import settling_frames

SOLOS = {
    "exercise": "exercise/14_*.amc",
    "salsa": "salsa/60_0[1-4].bvh",
    "boxing": "solo/14_02.amc",
    "dance": "solo/indian_dance.bvh",
}
LEADER, PARTNER = 60, 61  # CMU's numbers for the two salsa dancers


def read_real(path: Path) -> motionloom.Clip:
    return motionloom.read(path, 60 if path.parent.name == "salsa" else None)  # those files wrongly say 120


def real_takes(*patterns: str) -> list[motionloom.Clip]:
    """Without the ringing after a calibration pose, beside which any result would look smooth."""
    clips = [read_real(path) for pattern in patterns for path in takes(pattern)]
    return [clip[settling_frames(clip) :] for clip in clips]


def salsa_paths(dancer: int, unseen: bool) -> list[Path]:
    """The two takes that are kept for testing, or the other eight."""
    return [path for path in takes(f"salsa/{dancer}_*.bvh") if (path.stem[3:] in ("05", "12")) == unseen]


def salsa_pairs(unseen: bool) -> tuple[list[motionloom.Clip], list[motionloom.Clip]]:
    """The leaders and their partners. Both lose the same frames of ringing, so that they stay in step."""
    leaders, partners = ([read_real(path) for path in salsa_paths(dancer, unseen)] for dancer in (LEADER, PARTNER))
    starts = list(map(max, map(settling_frames, leaders), map(settling_frames, partners)))
    leaders, partners = ([a[b:] for a, b in zip(role, starts, strict=True)] for role in (leaders, partners))
    return leaders, partners
