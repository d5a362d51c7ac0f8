"""Fill every gap between a take's blocked poses, and hit each of them in place and time."""

import argparse
from pathlib import Path

from ..errors import LoomError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("take", type=Path, metavar="TAKE", help="the take that holds the poses")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the filled take")
    parser.add_argument("--keys", type=int, nargs="+", required=True, metavar="FRAME", help="the poses' frames, from 1")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed may give another way")
    common.add_ground_option(parser)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api import Model
    from ..api.takes import check_writable, write

    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.take])
    model, take = Model.load(options.model), common.read_take(options.take, options, keep_calibration=True)
    if min(options.keys) < 1:
        raise LoomError("frames are counted from 1. Give no key before that.")
    with common.progress_bar() as progress:
        keys = [frame - 1 for frame in options.keys]
        write(model.fill_keys(take, keys, options.seed, ground=options.ground, progress=progress), options.output)
    print(options.output)
