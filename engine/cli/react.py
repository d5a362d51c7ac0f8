"""Animate the partner who answers a take."""

import argparse
from pathlib import Path

from ..api.settings import ReactSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file from learn-duet")
    parser.add_argument("leader", type=Path, metavar="LEADER", help="the take, or the 2D tracks, to answer")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the .bvh to write")
    parser.add_argument("--person", type=int, default=1, metavar="N", help="with 2D tracks: whom to answer")
    common.add_count_option(parser, "alternatives")
    common.add_retarget_options(parser)
    common.add_take_options(parser)
    common.add_settings(parser, ReactSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Duet, lift
    from ..api.takes import check_writable, write
    from ..formats.keypoints import is_tracks, read_tracks

    settings = common.chosen_settings(options, ReactSettings)
    check_writable(options.output)
    paths = common.numbered(options.output, options.count)
    # The last seed may be refused, and no file should have been written by then.
    ReactSettings(**settings | {"seed": options.seed + len(paths) - 1})
    for path in paths:
        common.refuse_to_replace(path, [options.leader, *([options.onto] if options.onto else [])])
    duet = Duet.load(options.model)
    fit = common.plan_onto(options, duet.answering(options.swap).sample)
    with common.progress_bar() as progress:
        if is_tracks(options.leader):
            leader = lift(duet, read_tracks(options.leader, options.source_fps), options.person, progress=progress).clip
        else:
            leader = common.read_take(options.leader, options, keep_calibration=True)
    for seed, path in enumerate(paths, options.seed):
        with common.progress_bar() as progress:
            partner = duet.react(leader, onto=fit, progress=progress, **settings | {"seed": seed})
        write(partner, path)
        print(f"{path}: {partner.seconds:.2f} s at {partner.fps:g} fps" + (f", seed {seed}" if seed else ""))
