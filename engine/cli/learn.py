"""Learn a behaviour model from one take or many."""

import argparse
from pathlib import Path

from ..models.settings import LearnSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help="BVH, AMC, TRC or C3D files")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the .loom to write")
    common.add_take_options(parser)
    common.add_settings(parser, LearnSettings)
    parser.epilog = "Settings with no default are chosen from the data; `motionloom info` shows the choices."


def run(options: argparse.Namespace) -> None:
    from ..api import check_model_name, learn

    settings = common.chosen_settings(options, LearnSettings)
    check_model_name(options.output)
    clips = common.read_takes(options.takes, options)
    with common.progress_bar() as progress:
        model = learn(clips, progress=progress, **settings)
    model.save(options.output)
    print(f"{options.output}: {model.summary()}")
