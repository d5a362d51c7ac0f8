"""Learning labels from seven minutes, labelling an hour, and the key poses that a gesture needs."""

import tracemalloc
from dataclasses import replace

import numpy as np
from common import report, seconds, takes

import motionloom
from motionloom.motion.clip import concatenate


def run() -> None:
    clips = [motionloom.read(path) for path in takes("exercise/*.amc")]
    labels = motionloom.read_labels(takes("exercise/labels.csv")[0])
    copies = [replace(clip, name=f"{clip.name} {copy}") for copy in range(3) for clip in clips][:11]
    taught = [replace(each, take=clip.name) for clip in copies for each in labels if clip.name.startswith(each.take)]
    learning = seconds(lambda: motionloom.learn_labels(copies, taught))
    placing = seconds(lambda: [motionloom.world_points(motionloom.resample(clip, 30)) for clip in copies])
    minutes = sum(clip.seconds for clip in copies) / 60
    report(f"learning labels from {minutes:.1f} minutes", f"{learning:.1f} s", f"kinematics alone: {placing:.1f} s")

    tracemalloc.start()
    hour = concatenate([motionloom.resample(clips[0], 30)] * 95)[: 30 * 3600]  # another performer than the model's
    labeller = motionloom.learn_labels(copies[1:], [each for each in taught if each.take != copies[0].name])
    tracemalloc.reset_peak()
    labeller.annotate(hour)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    labelling, placing = seconds(lambda: labeller.annotate(hour), 1), seconds(lambda: motionloom.world_points(hour), 1)
    report("labelling an hour", f"{labelling:.1f} s, {peak:.0f} MB with the take", f"kinematics alone: {placing:.1f} s")

    repeats: dict[str, list[motionloom.Clip]] = {}
    for path in takes("gestures/*.bvh"):
        repeats.setdefault(path.stem[:-3], []).append(motionloom.read(path))
    found = [motionloom.key_poses(own, error=2) for own in repeats.values()]
    counts, frames = [len(keys.frames) for keys in found], np.mean([len(keys.gesture) for keys in found])
    report("key poses for 2 cm at worst", " ".join(map(str, counts)), f"of {frames:.0f} frames")
