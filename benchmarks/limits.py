"""Refusing a file that is one frame past the limit, beside starting the command and doing nothing."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROOT, report

from motionloom.limits import MOST_FRAMES

_RUN = "import sys, common; from motionloom.cli import main; print(main(sys.argv[1:]), common.peak_megabytes())"


def measured(*words: object) -> str:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _RUN, *map(str, words)], capture_output=True, text=True, cwd=ROOT / "benchmarks"
    )
    refused = "limit" in done.stderr
    return f"{time.perf_counter() - start:.1f} s, {float(done.stdout.split()[-1]):.0f} MB{', refused' * refused}"


def run() -> None:
    small = ROOT / "tests/files/arm.bvh"
    hierarchy, *_, row = small.read_text("utf-8").strip().partition("MOTION")
    own = '{"format": "motionloom tracks", "version": 1, "fps": 30, "lost": [], "channel_names": ["a"], "channels": ['
    files = {
        "a.bvh": (f"{hierarchy}MOTION\nFrames: 1\nFrame Time: 0.01", "\n" + row.splitlines()[-1]),
        "a.csv": ("time,a,b", "\n0.1234,0.5,0.25"),
        "a.trc": ("DataRate\n30\nFrame#\tTime\ta", "\n1\t0\t1\t1\t1"),
        "a.json": (own, "[0.12345],"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (head, each) in files.items():
            (path := Path(folder, name)).write_text(head + each * (MOST_FRAMES + 1), "utf-8")
            report(
                f"{path.suffix}, {path.stat().st_size / 1e6:.0f} MB",
                measured("info", path),
                f"a tiny take: {measured('info', small)}",
            )
