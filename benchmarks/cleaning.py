"""Clean Up and Key Poses."""

from functools import partial

import numpy as np
from common import report, seconds, takes

import motionloom
from motionloom.body.body import study_body
from motionloom.evaluate.cleaning import against, spoiled
from motionloom.motion.clip import concatenate

_TAKES = {
    "exercise/14_06.amc": None,
    "exercise/13_29.amc": None,
    "solo/14_02.amc": None,
    "solo/indian_dance.bvh": None,
    "salsa/60_01.bvh": 60,
    "salsa/61_03.bvh": 60,
    "locomotion/16_17.amc": None,
    "locomotion/16_21.amc": None,
}


def spoiled_takes() -> None:
    sound = [motionloom.resample(motionloom.read(takes(name)[0], fps), 30) for name, fps in _TAKES.items()]
    moved = [against(motionloom.clean(take), take)["world"] for take in sound]
    report("how far a sound take moves", f"{np.mean(moved):.2f} cm, at worst {max(moved):.2f}", "")
    pairs = [(spoiled(take, seed), take) for seed, take in enumerate(sound)]
    before, after = ([against(work(bad), take) for bad, take in pairs] for work in (lambda bad: bad, motionloom.clean))
    for name in after[0]:
        ours, theirs = ([row[name] for row in rows] for rows in (after, before))
        figure = f"{np.median(ours):.2f}, from {min(ours):.2f} to {max(ours):.2f}"
        report(f"cleaned: {name}", figure, f"spoiled: {np.median(theirs):.2f}")


def stillest_foot(clip: motionloom.Clip) -> float:
    """Its mean speed, in centimetres a second on a person."""
    body = study_body([clip])
    feet = body.ground.flatten(motionloom.world_points(clip)[:, body.all_legs.feet])
    return float(np.abs(np.diff(feet, axis=0)).min((1, 2)).mean() * clip.fps * 130 / body.size)


def from_video(model: motionloom.Model) -> None:
    lifted = motionloom.lift(model, motionloom.read_tracks(takes("keypoints/openpose_body25_walk")[0], 29.97)).clip
    figures = [stillest_foot(clip) for clip in (motionloom.clean(lifted, add_travel=True), lifted)]
    report(
        "the stiller foot of a lifted walk", f"{figures[0]:.0f} cm/s with travel", f"as lifted: {figures[1]:.0f} cm/s"
    )
    for path in takes("idle/*.bvh"):
        take = motionloom.read(path)
        figures = [stillest_foot(clip) for clip in (motionloom.clean(take), take)]
        report(f"the stiller foot of {path.stem}", f"{figures[0]:.1f} cm/s", f"as given: {figures[1]:.1f} cm/s")


def thinning(model: motionloom.Model) -> motionloom.Clip:
    angles = np.linspace(0, 2 * np.pi, 60)
    walk = model.generate(60, path=180 * np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)]))
    keys = motionloom.key_poses(walk)
    report(
        "key poses of a walk", f"{len(keys.frames) / len(walk):.0%} of its frames", f"{keys.error:.1f} cm out at most"
    )
    for name, made in (("by default", keys), ("with 5 poses a second", motionloom.key_poses(walk, 300))):
        spline = motionloom.KeyPoses(walk, made.frames, made.density, 1, made.size).clip
        figure, baseline = f"{stillest_foot(made.clip):.1f} cm/s", f"one spline: {stillest_foot(spline):.1f}"
        report(f"its stiller foot {name}", figure, f"{baseline}; the walk: {stillest_foot(walk):.1f}")
    return walk


def speed(walk: motionloom.Clip) -> None:
    for name, work, take in (("cleaning", motionloom.clean, spoiled(walk)), ("thinning", motionloom.key_poses, walk)):
        longer = concatenate([take, take[::-1]] * 5)
        one, ten = seconds(partial(work, take)), seconds(partial(work, longer), 1)
        report(f"{name} a minute at 30 fps", f"{one:.2f} s", f"ten minutes: {ten / one:.1f} times as long")
        report(f"{name} a minute at 120 fps", f"{seconds(partial(work, motionloom.resample(take, 120))):.2f} s", "")


def run() -> None:
    spoiled_takes()
    model = motionloom.learn(takes("locomotion/*.amc")[10:34], mirror=True)
    from_video(model)
    speed(thinning(model))
