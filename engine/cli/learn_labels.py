"""Learn what some labels mean, from takes that are labelled in part or in whole."""

import argparse
from pathlib import Path

from ..api.formats import readable
from ..api.settings import LabelSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help=f"{readable()} files")
    parser.add_argument("--labels", type=Path, required=True, metavar="CSV", help="with take, label, start and end")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the .loom to write")
    common.add_take_options(parser)
    common.add_settings(parser, LabelSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import check_model_name, learn_labels
    from ..formats.labels import read_labels

    settings = common.chosen_settings(options, LabelSettings)
    check_model_name(options.output)
    labels, clips = read_labels(options.labels), common.read_takes(options.takes, options, keep_calibration=True)
    with common.progress_bar() as progress:
        labeller = learn_labels(clips, labels, progress=progress, **settings)
    labeller.save(options.output)
    print(f"{options.output}: {labeller.summary()}")
