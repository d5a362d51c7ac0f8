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
    about = "a clip's speed in its units a second, where the one that is found is wrong; 0 keeps it on the spot"
    parser.add_argument(
        "--speed", action="append", default=[], type=common.pair_of(float), metavar="TAKE=N", help=about
    )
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
        model = learn(clips, labels=labels, speeds=dict(options.speed), progress=progress, **settings)
    model.save(options.output)
    print(f"{options.output}: {model.summary()}")
    for clip in model.clips:
        print(f"  {clip.name}: {clip}")
    if model.moves and not model.clips:
        print(f"  {', '.join(move.name for move in model.moves)}")
    if model.advice:
        print(model.advice)
