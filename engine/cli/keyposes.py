"""Reduce a take, or the mean of several repeats of a gesture, to a few key poses."""

import argparse
from pathlib import Path

from ..api.settings import KeyPoseSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help="one take, or repeats of one gesture")
    about = "the poses as .json, or the curves through them as a take"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=about)
    parser.add_argument(
        "--joint", action="append", default=[], metavar="JOINT", help="each joint to use (default: all)"
    )
    common.add_take_options(parser)
    common.add_settings(parser, KeyPoseSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import key_poses
    from ..api.takes import check_writable, write
    from ..formats.key_poses import write_key_poses

    settings, as_json = common.chosen_settings(options, KeyPoseSettings), options.output.suffix.lower() == ".json"
    if not as_json:
        check_writable(options.output)
    common.refuse_to_replace(options.output, common.expand(options.takes))
    clips = common.read_takes(options.takes, options)
    with common.progress_bar() as progress:
        keys = key_poses(clips, joints=options.joint, progress=progress, **settings)
    if as_json:
        assert keys.slopes is not None
        write_key_poses(keys.gesture, keys.frames, keys.density, keys.slopes, options.output)
    else:
        write(keys.clip, options.output)
    print(f"{options.output}: {keys.summary()}")
