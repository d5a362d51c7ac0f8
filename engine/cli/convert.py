"""Write a take in another format, with its rate and every frame."""

import argparse
from pathlib import Path

from ..api.formats import readable, writable
from ..api.settings import ROOT_MOTIONS
from ..errors import blaming
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="IN", help=f"a {readable()} file")
    parser.add_argument("output", type=Path, metavar="OUT", help=f"the {writable()} to write")
    common.add_take_options(parser)
    common.add_retarget_options(parser)
    parser.add_argument("--fps", type=float, metavar="N", help="resample to this rate")
    carriers = [name for name in ROOT_MOTIONS if name != "takes"]
    parser.add_argument("--root-motion", choices=carriers, help="move the travel onto this, or take it out")
    parser.add_argument("--keep-calibration", action="store_true", help="keep a leading T-pose")


def run(options: argparse.Namespace) -> None:
    from ..api import put_root_motion
    from ..api.takes import check_writable, write
    from ..motion.resampling import resample

    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.input, options.onto or options.input])
    clip = common.read_take(options.input, options, options.keep_calibration)
    if fit := common.plan_onto(options, clip):
        clip = fit.apply(clip)
    if options.root_motion:
        with blaming(options.input):
            clip = put_root_motion(clip, options.root_motion)
    if options.fps is not None:
        clip = resample(clip, options.fps)
    write(clip, options.output)
    print(f"{options.output}: {len(clip)} frames at {clip.fps:g} fps")
