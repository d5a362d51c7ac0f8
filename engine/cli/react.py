"""Animate the partner who answers a take."""

import argparse
from pathlib import Path

from ..models.settings import ReactSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file from learn-duet")
    parser.add_argument("leader", type=Path, metavar="LEADER", help="the take to answer")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the .bvh to write")
    common.add_take_options(parser)
    common.add_settings(parser, ReactSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Duet
    from ..formats.takes import check_writable, write

    settings = common.chosen_settings(options, ReactSettings)
    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.leader])
    duet = Duet.load(options.model)
    leader = common.read_take(options.leader, options, keep_calibration=True)
    with common.progress_bar() as progress:
        partner = duet.react(leader, progress=progress, **settings)
    write(partner, options.output)
    print(f"{options.output}: {partner.seconds:.2f} s at {partner.fps:g} fps")
