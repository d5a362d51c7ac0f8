"""How planted feet fare on other skeletons, beside copying the rotations and scaling the travel."""

from dataclasses import replace

import numpy as np
from common import report, takes

import motionloom
from motionloom.body.figure import study_figure
from motionloom.retarget.planning import Retarget, plan_fit


def foot_speeds(clip: motionloom.Clip) -> np.ndarray:
    """(legs, frames): the speed of each foot's stillest point, in body sizes a second."""
    figure, points = study_figure(clip), motionloom.world_points(clip)
    speeds = np.linalg.norm(np.diff(points, axis=0), axis=-1) * clip.fps / figure.size
    return np.array([speeds[:, figure.skeleton.subtree(ankle)].min(1) for _, _, ankle in figure.legs])


def run() -> None:
    source = motionloom.read(takes("salsa/60_01.bvh")[0], 60)
    own, ratios = foot_speeds(source), []
    for path in takes("dialects/*.bvh"):
        fit = plan_fit(source, motionloom.read(path))
        assert isinstance(fit, Retarget)
        made = fit.transfer(source), replace(fit, sides=None).transfer(source)
        ratios.append([foot_speeds(clip)[own < 0.1].mean() / own[own < 0.1].mean() for clip in made])
    ours, plain = (f"median {np.median(column):.2f}, worst {column.max():.2f}" for column in np.transpose(ratios))
    report("planted feet's speed, over the source's", ours, f"rotations alone: {plain}")
