"""Learn a behaviour model from one take or many."""

import argparse
from pathlib import Path

from ..api.formats import readable
from ..api.settings import LearnSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help=f"{readable()} files")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the .loom to write")
    parser.add_argument("--labels", type=Path, metavar="CSV", help="the takes' labels, which a script can then name")
    common.add_take_options(parser)
    common.add_settings(parser, LearnSettings)
    parser.epilog = "Settings with no default are chosen from the data; `motionloom info` shows the choices."


def run(options: argparse.Namespace) -> None:
    from ..api import check_model_name, learn
    from ..formats.labels import read_labels

    settings = common.chosen_settings(options, LearnSettings)
    check_model_name(options.output)
    labels = read_labels(options.labels) if options.labels else []
    clips = common.read_takes(options.takes, options, keep_calibration=bool(labels))
    with common.progress_bar() as progress:
        model = learn(clips, labels=labels, progress=progress, **settings)
    model.save(options.output)
    print(f"{options.output}: {model.summary()}")
