"""Write a take in another format, with its rate and every frame."""

import argparse
from pathlib import Path

from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="IN", help="a BVH or AMC file")
    parser.add_argument("output", type=Path, metavar="OUT", help="the .bvh to write")
    common.add_take_options(parser)
    parser.add_argument("--fps", type=float, metavar="N", help="resample to this rate")
    parser.add_argument("--keep-calibration", action="store_true", help="keep a leading T-pose")


def run(options: argparse.Namespace) -> None:
    from ..formats.takes import check_writable, read, write
    from ..motion.resampling import resample

    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.input])
    clip = read(options.input, options.source_fps, skeleton=options.skeleton, keep_calibration=options.keep_calibration)
    if options.fps is not None:
        clip = resample(clip, options.fps)
    write(clip, options.output)
    print(f"{options.output}: {len(clip)} frames at {clip.fps:g} fps")
