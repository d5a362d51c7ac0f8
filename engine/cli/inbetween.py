"""Join two takes or poses with new motion that arrives exactly."""

import argparse
from pathlib import Path

from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("before", type=Path, metavar="BEFORE", help="the take to leave from its last frame")
    parser.add_argument("after", type=Path, metavar="AFTER", help="the take to arrive at, where it stands")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="gets both, and the gap filled")
    parser.add_argument("--seconds", type=float, default=1.0, metavar="S", help="the gap's length (default: 1)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed may give another way")
    common.add_direction_options(parser)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api import Model
    from ..api.takes import check_writable, write
    from ..motion.clip import concatenate
    from ..motion.resampling import resample

    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.before, options.after])
    model, (before, after) = (
        Model.load(options.model),
        (common.read_take(p, options) for p in (options.before, options.after)),
    )
    after = resample(after, before.fps)
    with common.progress_bar() as progress:
        direction = {"path": options.path, "script": options.script, "progress": progress}
        gap = model.inbetween(before, after, options.seconds, options.seed, **direction)
    write(concatenate([before, gap, after]), options.output)
    print(f"{options.output}: frames {len(before) + 1} to {len(before) + len(gap)} are new")
