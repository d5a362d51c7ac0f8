"""Planted feet on other skeletons, and the time to match and drive a large rig. The baseline copies rotations."""

from dataclasses import replace

import numpy as np
from common import in_turn, report, seconds, takes
from scipy.spatial.transform import Rotation

import motionloom
from motionloom.body.figure import study_figure
from motionloom.retarget.planning import plan_fit
from motionloom.retarget.transfer import Retarget

BONES = 500


def foot_speeds(clip: motionloom.Clip) -> np.ndarray:
    """(legs, frames): the speed of each foot's stillest point, in body sizes a second."""
    figure, points = study_figure(clip), motionloom.world_points(clip)
    speeds = np.linalg.norm(np.diff(points, axis=0), axis=-1) * clip.fps / figure.size
    return np.array([speeds[:, figure.skeleton.subtree(ankle)].min(1) for _, _, ankle in figure.legs])


def large_rig(named: bool) -> motionloom.Skeleton:
    """The sample's skeleton with a mesh, IK leftovers on a root, and strands of hair and cloth up to 500 bones."""
    body, rng = motionloom.read_sample().skeleton, np.random.default_rng(0)
    assert body is not None
    names, parents = ["root", *body.names], [-1, *(parent + 1 for parent in body.parents)]
    offsets = [np.zeros(3), *body.offsets * [1, 0.9, 1]]
    while len(names) < BONES - 4:
        parent = 1 + body.index("Head" if len(names) % 12 < 6 else "Hips")
        for link in range(min(6, BONES - 4 - len(names))):
            offsets.append(rng.normal(0, 0.01 if link else 0.08, 3) - [0, 0.08 * bool(link), 0])
            names, parents, parent = [*names, f"hair{len(names)}"], [*parents, parent], len(names)
    rest = motionloom.Skeleton(tuple(names), tuple(parents), np.array(offsets)).rest_points
    ends = [names.index(side + end) for side in ("Left", "Right") for end in ("Foot", "Hand")]
    names, parents, offsets = (
        [*names, *(f"ik_{names[end]}" for end in ends)],
        parents + [0] * 4,
        [*offsets, *rest[ends]],
    )
    owners = rng.integers(1, BONES - 4, 20_000)
    skin = motionloom.Skin(rest[owners] + rng.normal(0, 0.03, (len(owners), 3)), owners, np.isin(range(BONES), owners))
    names = names if named else [f"b{joint}" for joint in range(BONES)]
    return motionloom.Skeleton(tuple(names), tuple(parents), np.array(offsets), skin=skin)


def planted_feet(source: motionloom.Clip) -> None:
    own, ratios = foot_speeds(source), []
    for path in takes("dialects/*.bvh"):
        fit = plan_fit(source, motionloom.read(path))
        assert isinstance(fit, Retarget)
        made = fit.transfer(source), replace(fit, sides=None).transfer(source)
        ratios.append([foot_speeds(clip)[own < 0.1].mean() / own[own < 0.1].mean() for clip in made])
    ours, plain = (f"median {np.median(column):.2f}, worst {column.max():.2f}" for column in np.transpose(ratios))
    report("planted feet's speed, over the source's", ours, f"rotations alone: {plain}")


def speed(source: motionloom.Clip) -> None:
    source, small = motionloom.resample(source, 30), motionloom.read_sample().skeleton
    assert small is not None
    for named in (True, False):
        rigs = [large_rig(named) for _ in range(3)]  # fresh each time, so that nothing is remembered
        ours, theirs = seconds(lambda rigs=rigs: plan_fit(source, rigs.pop())), seconds(lambda: plan_fit(source, small))
        report(
            f"matching {BONES} {'named' if named else 'unnamed'} bones", f"{ours:.2f} s", f"21 bones: {theirs:.2f} s"
        )
    fit, turns = plan_fit(source, large_rig(True)), np.tile(source.rotations[:, :1], (1, BONES, 1)).reshape(-1, 4)
    ours, theirs = in_turn(lambda: fit.apply(source), lambda: Rotation.from_quat(turns).as_matrix())
    figure = f"{source.seconds / ours:.0f} x real time"
    report(
        f"retargeting onto {BONES} bones, at 30 fps",
        figure,
        f"scipy only converts them at {source.seconds / theirs:.0f} x",
    )


def run() -> None:
    source = motionloom.read(takes("salsa/60_01.bvh")[0], 60)
    planted_feet(source)
    speed(source)
