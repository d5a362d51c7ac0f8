"""Make a range of a take anew, or some of its joints, and keep all the rest."""

import argparse
from pathlib import Path

from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("take", type=Path, metavar="TAKE", help="the take to change")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the changed take")
    parser.add_argument("--start", type=float, metavar="S", help="the last moment before the range, which is kept")
    parser.add_argument("--end", type=float, metavar="S", help="the first moment after it")
    parser.add_argument(
        "--joint", action="append", default=[], metavar="JOINT", help="each joint to make (default: all)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed may give another way")
    common.add_direction_options(parser)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api import Model
    from ..api.takes import check_writable, write

    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.take])
    model, take = Model.load(options.model), common.read_take(options.take, options)
    with common.progress_bar() as progress:
        direction = {"joints": options.joint, "path": options.path, "script": options.script, "progress": progress}
        write(model.redo(take, options.start, options.end, options.seed, **direction), options.output)
    print(options.output)
