"""Mend a take's spikes, jitter and sliding feet, and say what was changed."""

import argparse
from pathlib import Path

from ..api.settings import CleanSettings
from . import common

_MOST_LISTED = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("take", type=Path, metavar="TAKE", help="the take to clean")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the cleaned take")
    parser.add_argument(
        "--model", type=Path, metavar="MODEL", help="remake broken or missing stretches with this model"
    )
    parser.add_argument("--report", type=Path, metavar="CSV", help="list each change and its time here, as labels")
    common.add_settings(parser, CleanSettings)
    common.add_take_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..api import Model, clean
    from ..api.takes import check_writable, write
    from ..formats.labels import write_labels
    from ..models.cleaning import summarise_changes

    settings = common.chosen_settings(options, CleanSettings)
    check_writable(options.output)
    for output in filter(None, (options.output, options.report)):
        common.refuse_to_replace(output, [options.take])
    model, take = options.model and Model.load(options.model), common.read_take(options.take, options)
    with common.progress_bar() as progress:
        made = clean(take, model, progress=progress, **settings)
    write(made, options.output)
    if options.report:
        write_labels(made.changes, options.report)
    print(f"{options.output}: {summarise_changes(made.changes)}")
    for change in () if options.report else made.changes[:_MOST_LISTED]:
        print(f"  {change.start:.2f} to {change.end:.2f} s: {change.label}")
    if not options.report and len(made.changes) > _MOST_LISTED:
        print(f"  and {len(made.changes) - _MOST_LISTED} more, which --report lists")
