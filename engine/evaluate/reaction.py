"""How far a generated partner is from the real one, frame by frame (Zheng et al. 2008, figures 6 to 8)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..models.duet.answers import Answers
from ..models.duet.model import DualHmm
from ..models.duet.pairs import align_pairs
from ..models.duet.reactor import react
from ..models.settings import ReactSettings
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.rotations import length
from ..plots.figures import new_figure, save_figure
from ..reporting import Progress, no_progress
from ..retarget.planning import retarget

_WHOLE, _LIVE = "whole take", "live"


@dataclass(frozen=True, eq=False)
class Errors:
    take: str
    by_decoder: dict[str, Floats]  # (frames,) the mean distance between landmarks, in hundredths of a body size


def evaluate_reaction(
    model: DualHmm, leaders: list[Clip], partners: list[Clip], window: int, progress: Progress = no_progress
) -> list[Errors]:
    """The takes are compared at the model's rate, which `window` counts frames of."""
    answers, body = Answers(model), model.partner.body
    ways = {
        _WHOLE: ReactSettings(),
        _LIVE: ReactSettings(window=window),
        "delay cancelled": ReactSettings(window=window, cancel_delay=True),
        "paper, standard": ReactSettings(method="paper"),
        "paper, windowed": ReactSettings(method="paper", window=window),
    }
    found = []
    for leader, partner in zip(*align_pairs(leaders, partners, answers.database.fps), strict=True):
        progress(len(found) / len(leaders), f"Answering {leader.name}")
        made = {name: react(answers, leader, chosen, no_progress) for name, chosen in ways.items()}
        truth = world_points(retarget(partner, body.skeleton))[:, body.landmarks]
        gaps = {
            name: world_points(retarget(clip, body.skeleton))[:, body.landmarks] - truth for name, clip in made.items()
        }
        found.append(Errors(leader.name, {name: 100 / body.size * length(gap).mean(1) for name, gap in gaps.items()}))
    return found


def table(errors: list[Errors]) -> str:
    width = max(len(each.take) for each in errors) + 2
    lines = [
        "Mean error, in hundredths of a body size",
        " " * width + "".join(f"{n:>18}" for n in errors[0].by_decoder),
    ]
    for each in errors:
        lines.append(f"{each.take:<{width}}" + "".join(f"{curve.mean():18.1f}" for curve in each.by_decoder.values()))
    return "\n".join(lines)


def plot(errors: list[Errors], path: Path) -> None:
    figure = new_figure(8, 0.5 + 2 * len(errors))
    panels = figure.subplots(len(errors), squeeze=False)[:, 0]
    for axes, each in zip(panels, errors, strict=True):
        axes.plot(each.by_decoder[_WHOLE], color="#30343f", label=_WHOLE)
        axes.plot(each.by_decoder[_LIVE], "--", color="#d9622b", label=_LIVE)
        axes.set_title(each.take, fontsize=10, parse_math=False)
        axes.set_ylim(0, 1.05 * np.max([each.by_decoder[_WHOLE], each.by_decoder[_LIVE]]) + 1e-9)
    panels[0].legend()
    figure.supxlabel("frame", fontsize=10)
    figure.supylabel("error, in hundredths of a body size", fontsize=10)
    save_figure(figure, path)
