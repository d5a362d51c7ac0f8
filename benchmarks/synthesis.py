"""The time and the memory that learning and generating take."""

import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
from common import report, seconds, takes
from scipy.spatial.transform import Rotation

import motionloom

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
