"""Learning and generating."""

import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
from common import report, seconds, takes
from scipy.spatial.transform import Rotation

import motionloom
from motionloom.models.directing.free import grammar_goals, taste_of
from motionloom.models.directing.graph import MotionGraph
from motionloom.models.directing.search import search
from motionloom.models.settings import GenerateSettings
from motionloom.reporting import no_progress

ONLY_PARSE = """
import sys, numpy, scipy
for name in sys.argv[1:]:
    numpy.array([w for line in open(name) if line[0].isalpha() for w in line.split()[1:]], float)
"""


def plain_kinematics(clip: motionloom.Clip) -> None:
    """The least that anything which looks at a result's feet must do."""
    assert clip.skeleton is not None
    world: list[tuple[Rotation, np.ndarray]] = []
    for joint, parent in enumerate(clip.skeleton.parents):
        turn, place = Rotation.from_quat(clip.rotations[:, joint]), clip.translations[:, joint]
        above, origin = world[parent] if parent >= 0 else (Rotation.identity(), np.zeros(3))
        world.append((above * turn, origin + above.apply(place)))


def played(model: motionloom.Model, seed: int) -> np.ndarray:
    """The frames of the takes that a result of twice their length is made of."""
    settings, rng = GenerateSettings(), np.random.default_rng(seed)
    graph = MotionGraph(model.learned, free=True)
    goals = grammar_goals(model.learned, graph, settings, rng, True)
    times = np.arange(0, 2 * len(graph.database), graph.hop)
    return search(graph, goals, times, taste_of(settings, True), rng, no_progress).frames


def unbroken_share(model: motionloom.Model, seed: int) -> float:
    """The share of a result's 4 s stretches that follow one take's order, however much they are varied."""
    frames = played(model, seed)
    runs = np.diff(np.flatnonzero(np.diff(frames, prepend=-9, append=-9) != 1)) / model.fps
    return float(np.maximum(runs - 4, 0).sum() / runs.sum())


def replayed(model: motionloom.Model) -> float:
    lengths = np.array([take.stop - take.start for take in model.learned.database.takes]) / model.fps
    return float(np.maximum(lengths - 4, 0).sum() / lengths.sum())


def run() -> None:
    exercise = takes("exercise/14_*.amc")
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "motionloom", "learn", *exercise, "-o", Path(scratch, "m.loom")]
        learning = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    parsing = seconds(lambda: subprocess.run([sys.executable, "-c", ONLY_PARSE, *exercise], check=True))
    report("learn 122 s of exercise, whole process", f"{learning:.2f} s", f"only parsing the files: {parsing:.2f} s")

    salsa = motionloom.learn(takes("salsa/60_0[1-4].bvh"), source_fps=60)
    stored, times = salsa.to_bytes(), []
    for length in (268, 2680):
        # Loaded anew each time, so that nothing cached by an earlier run helps.
        times.append(seconds(lambda length=length: motionloom.Model.from_bytes(stored).generate(length, 1)))
        clip = salsa.generate(length, 1)
        kinematics = seconds(lambda clip=clip: plain_kinematics(clip), 1)
        figure = f"{times[-1]:.2f} s, {length / times[-1]:.0f} x real time"
        report(f"generate {length} s of salsa", figure, f"only its kinematics, in scipy: {kinematics:.2f} s")
    report("ten times the length", f"{times[1] / times[0]:.1f} x the time", "linear: 10")
    tracemalloc.start()
    clip = salsa.generate(268, 1)
    peak, size = tracemalloc.get_traced_memory()[1], clip.rotations.nbytes + clip.translations.nbytes
    tracemalloc.stop()
    report("peak memory for 268 s", f"{peak / 1e6:.0f} MB", f"the result itself: {size / 1e6:.0f} MB")

    models = {"exercise": motionloom.learn(exercise), "salsa": salsa}
    models |= {
        name: motionloom.learn(takes(f"solo/{file}"))
        for name, file in (("boxing", "14_02.amc"), ("dance", "indian_dance.bvh"))
    }
    for name, model in models.items():
        share = np.mean([unbroken_share(model, seed) for seed in (1, 2, 3)])
        report(f"4 s stretches in a take's order, {name}", f"{share:.2f}", f"playing the takes: {replayed(model):.2f}")
