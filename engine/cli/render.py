"""Draw a face's track, or one that was generated from it, as video. It needs the video extra."""

import argparse
from pathlib import Path

from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("appearance", type=Path, metavar="APPEARANCE", help="the .appearance file that `track` wrote")
    parser.add_argument("take", type=Path, metavar="TAKE", help="the track, or a result of a model of it")
    about = "an .mp4, or a new folder for numbered pictures"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=about)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..video.appearance import Appearance
    from ..video.footage import check_footage_name, write_footage

    check_footage_name(options.output)
    appearance, clip = Appearance.load(options.appearance), common.read_take(options.take, options)
    with common.progress_bar() as progress:
        write_footage(appearance.render(clip, progress), clip.fps, options.output)
    print(f"{options.output}: {len(clip)} frames")
