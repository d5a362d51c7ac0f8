"""Timing, and the real takes that the benchmarks run on."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("MOTIONLOOM_DATA", ROOT.parent / "shared" / "data"))


def takes(pattern: str) -> list[Path]:
    if not (found := sorted(DATA.glob(pattern))):
        raise SystemExit(f"The benchmarks need real takes ({pattern}). Set MOTIONLOOM_DATA to their folder.")
    return found


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turn(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median wall time of each. They take turns, so that a busy spell slows all of them alike."""
    rounds = [[seconds(work, 1) for work in works] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def peak_megabytes() -> float:
    """Of this process, on Linux. `getrusage` would count the peak of the process that started it."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def report(name: str, figure: str, baseline: str) -> None:
    print(f"{name:<42}  {figure:<32}  {baseline}", flush=True)


def report_means(name: str, rows: list[dict[str, float]]) -> None:
    """A line for each measure, with its mean over the rows and, where there are several, its range."""
    for measure in rows[0]:
        values = [row[measure] for row in rows]
        spread = f"from {min(values):.2f} to {max(values):.2f}" if len(rows) > 1 else ""
        report(f"{name}: {measure}", f"{statistics.mean(values):.2f}", spread)


def in_blender(script: str) -> None:
    """Run one of these files with the add-on installed."""
    if (python := ROOT / ".venvs/blender-4.5/bin/python").exists():
        subprocess.run([python, ROOT / "tools/with_addon.py", ROOT / "benchmarks" / script], check=True)
    else:
        report("the add-on", "skipped: run the tests once first", "")
