"""Fit a take into a shot: put it on the ground, and let it look at a point or reach for one."""

import argparse
from pathlib import Path

from ..api.settings import AimSettings
from ..errors import LoomError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("take", type=Path, metavar="TAKE", help="the take to change")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the changed take")
    common.add_ground_option(parser)
    for flag, about in (
        ("--look-at", "turn the head and the chest to this point"),
        ("--reach", "bring a palm to this point"),
    ):
        parser.add_argument(flag, type=float, nargs=3, metavar=("X", "Y", "Z"), help=about)
    parser.add_argument("--start", type=float, metavar="S", help="when it is first on its point (default: at once)")
    parser.add_argument("--end", type=float, metavar="S", help="when it is last on it (default: at the end)")
    common.add_settings(parser, AimSettings)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api.shots import look_at, put_on_ground, reach
    from ..api.takes import check_writable, write

    settings, span = AimSettings(**common.chosen_settings(options, AimSettings)), (options.start, options.end)
    if not (options.look_at or options.reach) and (not options.ground or span != (None, None)):
        raise LoomError("there is nothing to look at or reach for. Give --look-at or --reach, or --ground alone.")
    if not options.reach:
        settings.notice_unused("nothing is reached for", "side", *["ease"] * (not options.look_at))
    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.take])
    take = common.read_take(options.take, options)
    take = put_on_ground(take, options.ground) if options.ground else take
    # A look turns the chest, which would take a hand off its point.
    take = look_at(take, options.look_at, *span, ease=settings.ease) if options.look_at else take
    take = reach(take, options.reach, *span, ease=settings.ease, side=settings.side) if options.reach else take
    write(take, options.output)
    print(options.output)
