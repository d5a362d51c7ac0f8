"""Scatter a crowd over a mesh or along a curve, with walkers who keep clear of each other."""

import argparse
from pathlib import Path

from ..api.settings import CrowdSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("area", type=Path, metavar="AREA", help="a mesh as OBJ, or a curve as a path's CSV")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="they go to OUT_1, OUT_2 and so on"
    )
    common.add_settings(parser, CrowdSettings)
    parser.add_argument(
        "--seconds", type=float, metavar="S", help="their length (default: 10, or until all have arrived)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed gives another crowd")
    parser.add_argument("--script", default=(), metavar="WORDS", help='such as "run to the end"')
    parser.add_argument("--obstacles", type=Path, metavar="OBJ", help="things to walk round")
    common.add_ground_option(parser)
    common.add_retarget_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api.takes import write

    settings = common.chosen_settings(options, CrowdSettings)
    paths, model, fit = common.plan_results(options)
    given = {name: getattr(options, name) for name in ("seconds", "seed", "script", "obstacles", "ground")}
    with common.progress_bar() as progress:
        clips = model.crowd(options.area, onto=fit, progress=progress, **settings, **given)
    for clip, path in zip(clips, paths, strict=True):
        write(clip, path)
        print(f"{path}: {clip.seconds:.1f} s at {clip.fps:g} fps")
