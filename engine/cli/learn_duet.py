"""Learn how one performer answers another, from takes that were recorded together."""

import argparse
from pathlib import Path

from ..api.settings import DuetSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    takes = {"nargs": "+", "type": Path, "metavar": "TAKE", "required": True}
    parser.add_argument("--leader", help="the takes of the one who is answered", **takes)
    parser.add_argument("--partner", help="those of the one who answers, in the same order", **takes)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the .loom to write")
    common.add_take_options(parser)
    common.add_settings(parser, DuetSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import check_model_name, learn_duet

    settings = common.chosen_settings(options, DuetSettings)
    check_model_name(options.output)
    leaders = common.read_takes(options.leader, options, keep_calibration=True)
    partners = common.read_takes(options.partner, options, keep_calibration=True)
    with common.progress_bar() as progress:
        duet = learn_duet(leaders, partners, progress=progress, **settings)
    duet.save(options.output)
    print(f"{options.output}: {duet.summary()}")
