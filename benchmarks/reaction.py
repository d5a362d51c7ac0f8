"""Learning a duet, and the streaming reactor."""

import time

import numpy as np
from common import report, seconds, takes

import motionloom


def run() -> None:
    paths = [[each for each in takes(f"salsa/{who}_*.bvh") if each.stem[3:] not in ("05", "12")] for who in (60, 61)]

    def learn() -> motionloom.Duet:
        return motionloom.learn_duet(*paths, source_fps=60)

    def parse() -> None:
        for path in paths[0] + paths[1]:
            np.loadtxt(path.read_text("utf-8").partition("Frame Time:")[2].splitlines()[1:])

    duet = learn()
    length = duet.describe()["seconds"]
    report(f"learn a duet from {length:.0f} s", f"{seconds(learn):.1f} s", f"only parsing: {seconds(parse):.1f} s")
    database = np.concatenate([motionloom.world_points(motionloom.read(path, 60)[::2]) for path in paths[0]])
    for fps in (60, 30):
        stream = motionloom.resample(motionloom.read(takes("salsa/60_05.bvh")[0], 60), fps)
        reactor, ours, plain = duet.reactor(10), [], []
        for frame in range(len(stream)):
            start = time.perf_counter()
            reactor.push(stream[frame : frame + 1])
            ours.append(time.perf_counter() - start)
        for frame in range(len(stream)):
            start = time.perf_counter()
            np.argmin(((database - motionloom.world_points(stream[frame : frame + 1])) ** 2).sum((1, 2)))
            plain.append(time.perf_counter() - start)
        figure = f"{1e3 * np.mean(ours):.1f} ms (99%: {1e3 * np.percentile(ours, 99):.1f})"
        report(f"a live step at {fps} fps", figure, f"only finding the nearest pose: {1e3 * np.mean(plain):.1f} ms")
