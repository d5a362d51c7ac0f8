"""Label takes."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..api.settings import AnnotateSettings
from ..errors import LoomError
from ..reporting import notice
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file from learn-labels")
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help="takes, or 2D tracks")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="CSV", help="the labels to write")
    parser.add_argument("--plot", type=Path, metavar="PICTURE", help="also draw the labels over time")
    parser.add_argument("--person", type=int, metavar="N", help="with 2D tracks: only this one (default: everyone)")
    common.add_take_options(parser)
    common.add_settings(parser, AnnotateSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Labeller, annotate_tracks
    from ..formats.keypoints import is_tracks, read_tracks
    from ..formats.labels import check_labels_name, write_labels
    from ..plots.figures import check_picture_name
    from ..plots.labels import plot_labels

    check_labels_name(options.output)
    if options.plot:
        check_picture_name(options.plot)
    labeller, labels, lengths = Labeller.load(options.model), [], {}
    for path in common.expand(options.takes):  # one at a time, so that only one is ever in memory
        if path.stem in lengths:
            raise LoomError(f"{path}: two takes have this name, so their labels would be mixed. Rename one.")
        with common.progress_bar() as progress:
            if not is_tracks(path):
                take = common.read_take(path, options, keep_calibration=True)
                labels += labeller.annotate(take, options.unfamiliar, progress=progress)
                lengths[take.name] = take.seconds
                continue
            tracks = read_tracks(path, options.source_fps)
            people = [options.person] if options.person else range(1, len(tracks.people) + 1)
            for person in people:
                name = tracks.name + f" person {person}" * (person != people[0])
                try:
                    found = annotate_tracks(labeller, tracks, person, options.unfamiliar, progress=progress)
                except LoomError as error:
                    if person == people[0]:
                        raise
                    notice(str(error))  # a bystander who is hardly in view
                    continue
                labels += [replace(label, take=name) for label in found]
                lengths[name] = tracks.frames / tracks.fps
    if options.plot:
        plot_labels(labels, lengths, options.plot)
    write_labels(labels, options.output)
    print(f"{options.output}: {len(labels)} spans in {sum(lengths.values()):.0f} s")
