"""List a model's moves, write where each is in its takes, or rename, merge and weigh them."""

import argparse
from pathlib import Path

from ..errors import LoomError, blaming
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("-o", "--output", type=Path, metavar="LABELS.csv", help="write a span for each bout")
    about = "give a move a name; two of one name are merged"
    parser.add_argument(
        "--rename", action="append", default=[], type=common.pair_of(str), metavar="OLD=NEW", help=about
    )
    common.add_weight_option(parser)
    parser.add_argument("--save", type=Path, metavar="NEW.loom", help="write the model with those names and weights")


def run(options: argparse.Namespace) -> None:
    from ..api import Model, check_model_name, write_labels

    if options.save:
        check_model_name(options.save)
    elif options.weight or (options.rename and not options.output):
        raise LoomError("names and weights are kept in a model. Give --save and a name for it too.")
    model = Model.load(options.model)
    with blaming(options.model):
        model = model.with_moves(dict(options.rename), dict(options.weight))
        labels = model.move_labels()
    if options.output:
        common.refuse_to_replace(options.output, [options.model])
        write_labels(labels, options.output)
    if options.save:
        model.save(options.save)
    for move in model.moves:
        print(f"{move.name}: {move}")
    if not model.moves:
        print("It has no separate moves.")
