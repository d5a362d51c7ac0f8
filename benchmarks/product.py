"""What a user waits for: whole commands, and the add-on. And the HMM beside hmmlearn's."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import numpy as np
from common import in_blender, in_turn, report, takes

from motionloom.maths.hmm import Gaussians, Hmm, baum_welch_step

ONLY_PARSE = """
import sys, numpy, scipy
for name in sys.argv[1:]:
    lines = open(name).readlines()
    numpy.loadtxt(lines[next(n for n, line in enumerate(lines) if line.startswith("Frame Time")) + 1 :])
"""


def process(*words: object) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, *map(str, words)], check=True, capture_output=True)


def commands() -> None:
    salsa = takes("salsa/60_0[1-4].bvh")
    helping, bare = in_turn(process("-m", "motionloom", "--help"), process("-c", "pass"))
    report("motionloom --help", f"{helping:.2f} s", f"Python alone: {bare:.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        model, result = Path(scratch, "m.loom"), Path(scratch, "new.bvh")
        learning, parsing, generating = in_turn(
            process("-m", "motionloom", "learn", *salsa, "--source-fps", 60, "-o", model),
            process("-c", ONLY_PARSE, *salsa),
            process("-m", "motionloom", "generate", model, "--seconds", 268, "-o", result),
            repeats=9,
        )
    figure = f"{learning:.1f} + {generating:.1f} s, {(learning + generating) / parsing:.1f} x"
    report("learn salsa and generate 268 s", figure, f"only parsing the files: {parsing:.2f} s")


def beside_hmmlearn(states: int = 50, size: int = 20) -> None:
    rng = np.random.default_rng(0)
    gaussians = Gaussians(rng.normal(size=(states, size)), np.ones((states, size)))
    ours = Hmm(np.full(states, 1 / states), rng.dirichlet(np.ones(states), states), gaussians)
    theirs = import_module("hmmlearn.hmm").GaussianHMM(
        states, "diag", n_iter=1, init_params="", implementation="scaling"
    )
    theirs.startprob_, theirs.transmat_, theirs.means_ = ours.starts, ours.transitions, gaussians.means
    theirs.covars_, theirs.n_features = gaussians.variances, size
    points = theirs.sample(20_000, random_state=0)[0]
    for name, own, other in (
        ("Viterbi", lambda: ours.decode(points), lambda: theirs.decode(points)),
        (
            "Baum-Welch step",
            lambda: baum_welch_step(ours, np.split(points, 50)),
            lambda: theirs.fit(points, [400] * 50),
        ),
    ):
        time, baseline = in_turn(own, other)
        report(f"{name}, 20,000 frames", f"{time:.2f} s, {time / baseline:.2f} x", f"hmmlearn: {baseline:.2f} s")


def run() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode, as numpy has
    commands()
    beside_hmmlearn()
    in_blender("in_blender.py")
