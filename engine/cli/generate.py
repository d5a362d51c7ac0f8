"""Make a new performance from a model."""

import argparse
from pathlib import Path

from ..api.formats import writable
from ..api.settings import GenerateSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=f"the {writable()} to write")
    parser.add_argument(
        "--count", type=int, default=1, metavar="K", help="make K variations, OUT_1 to OUT_K, on successive seeds"
    )
    common.add_direction_options(parser)
    common.add_retarget_options(parser)
    common.add_settings(parser, GenerateSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Model
    from ..formats.paths import read_path
    from ..formats.takes import check_writable, write
    from ..motion.ground import nearest_axis

    settings = common.chosen_settings(options, GenerateSettings)
    check_writable(options.output)
    paths, model = common.numbered(options.output, options.count), Model.load(options.model)
    fit = common.plan_onto(options, model.learned.database.sample)
    for path in paths:
        common.refuse_to_replace(path, [options.onto] if fit else [])
    route = options.path
    if route and fit and (body := model.learned.database.layout.body):  # it is in the world of the result
        route = read_path(route, nearest_axis(fit.axes @ body.ground.up)) @ fit.axes / fit.scale
    for index, path in enumerate(paths):
        seed = options.seed + index
        with common.progress_bar() as progress:
            clip = model.generate(**settings | {"seed": seed}, path=route, script=options.script, progress=progress)
        write(fit.apply(clip) if fit else clip, path)
        print(f"{path}: {clip.seconds:.1f} s at {clip.fps:g} fps, seed {seed}")
