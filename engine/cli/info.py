"""Say what a take holds, or what a model learned."""

import argparse
import json
from pathlib import Path

from ..errors import LoomError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a take or a .loom file")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="",
        metavar="PICTURE",
        help="draw a model's behaviour graph and memory lengths (default: a .png beside the model)",
    )
    parser.add_argument("--json", action="store_true", help="print the facts as JSON")
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    facts = _model_facts(options) if options.file.suffix.lower() == ".loom" else _take_facts(options)
    if options.json:
        print(json.dumps(facts, indent=2))
        return
    for name, value in facts.items():
        print(f"{name:<20}{value:.5g}" if isinstance(value, float) else f"{name:<20}{value}")


def _model_facts(options: argparse.Namespace) -> dict[str, str | int | float]:
    from ..api import Model, load
    from ..measure.model_plot import plot_model

    if options.plot is None:
        return load(options.file).describe()
    model = Model.load(options.file)
    picture = Path(options.plot or options.file.with_suffix(".png"))
    plot_model(model.learned, model.method, picture)
    return model.describe() | {"plot": str(picture)}


def _take_facts(options: argparse.Namespace) -> dict[str, str | int | float]:
    from ..formats.takes import read
    from ..motion.body import study_body

    if options.plot is not None:
        raise LoomError(f"{options.file}: --plot draws models. For a take, use `motionloom preview`.")
    clip = read(options.file, options.source_fps, skeleton=options.skeleton)
    body = study_body([clip])
    names = body.skeleton.names
    return {
        "frames": len(clip),
        "fps": clip.fps,
        "seconds": clip.seconds,
        "joints": len(names),
        "up axis": body.ground.up_axis,
        "size": body.size,
        "pelvis": names[body.pelvis],
        "legs": ", ".join(names[leg.hip] for leg in body.legs) or "none",
    }
