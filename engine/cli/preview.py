"""Draw takes as an animated GIF or a contact sheet."""

import argparse
from pathlib import Path

from ..api.formats import readable
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help=f"{readable()} files")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="a .gif or a .png")
    parser.add_argument("--start", type=float, default=0.0, metavar="S", help="the first second to draw")
    parser.add_argument("--seconds", type=float, metavar="S", help="how much (default: all; 15 for a GIF)")
    parser.add_argument("--poses", type=int, default=24, metavar="N", help="a take's poses on a contact sheet")
    parser.add_argument("--together", action="store_true", help="draw the takes on one floor, as a duet")
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..plots.preview import preview

    clips = common.read_takes(options.takes, options)
    with common.progress_bar() as progress:
        span = {"start": options.start, "seconds": options.seconds}
        preview(clips, options.output, poses=options.poses, together=options.together, progress=progress, **span)
    print(options.output)
