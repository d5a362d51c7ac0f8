"""Learning and generating salsa, beside release 0.1.0, which is taken from the repository's history."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from common import ROOT, in_turn, report, takes

RELEASE = "b792414"


def learn_and_generate(folder: Path) -> None:
    """Python finds a package in the working folder before an installed one."""
    salsa, command = takes("salsa/60_0[1-4].bvh"), [sys.executable, "-m", "motionloom"]
    for words in (
        ["learn", *salsa, "--source-fps", "60", "-o", "m.loom"],
        ["generate", "m.loom", "--seconds", "268", "-o", "new.bvh"],
    ):
        subprocess.run([*command, *words], check=True, capture_output=True, cwd=folder)


def run() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    archive = subprocess.check_output(["git", "archive", "--prefix=motionloom/", f"{RELEASE}:engine"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as new, tempfile.TemporaryDirectory() as old:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(old, filter="data")
        now, then = in_turn(lambda: learn_and_generate(Path(new)), lambda: learn_and_generate(Path(old)), repeats=11)
    report("learn salsa and generate 268 s", f"{now:.2f} s, {now / then:.2f} x", f"release 0.1.0: {then:.2f} s")
