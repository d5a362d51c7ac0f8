"""Continue takes from their last frame."""

import argparse
from pathlib import Path

from ..api.formats import readable
from ..api.settings import PredictSettings
from ..errors import LoomError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help=f"{readable()} files")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="gets a file for each take")
    parser.add_argument("--count", type=int, default=1, metavar="K", help="with sample: K alternatives of each")
    parser.add_argument("--with-past", action="store_true", help="write the take too, not only its future")
    common.add_take_options(parser)
    common.add_settings(parser, PredictSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Model
    from ..api.takes import suffix_for, write
    from ..motion.clip import concatenate

    settings = common.chosen_settings(options, PredictSettings)
    takes = common.expand(options.takes)
    if options.count > 1 and options.mode != "sample":
        raise LoomError(f"the {options.mode} future is only one. For alternatives, add --mode sample.")
    outputs = [common.numbered(options.output / (take.stem + suffix_for(take)), options.count) for take in takes]
    named: set[str] = set()
    for path in (path for paths in outputs for path in paths):
        common.refuse_to_replace(path, takes)
        if path.name.casefold() in named:
            raise LoomError(f"{path}: two takes would be written here. Rename one, or predict them apart.")
        named.add(path.name.casefold())

    model, results = Model.load(options.model), []
    with common.progress_bar() as progress:
        for index, (take, paths) in enumerate(zip(takes, outputs, strict=True)):
            progress(index / len(takes), f"Continuing {take.name}")
            past, predictor = common.read_take(take, options), model.predictor()
            predictor.push(past)
            for path, future in zip(paths, predictor.alternatives(len(paths), **settings), strict=True):
                results.append(
                    (path, concatenate([past, future]) if options.with_past else future, predictor.familiarity)
                )
            predictor.warn_if_unfamiliar()
    for path, clip, familiarity in results:  # only now, so that one bad take leaves nothing behind
        write(clip, path)
        print(f"{path}: {clip.seconds:.2f} s, familiarity {familiarity:.2f}")
