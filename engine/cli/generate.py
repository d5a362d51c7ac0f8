"""Make a new performance from a model."""

import argparse
from pathlib import Path

from ..api.formats import writable
from ..api.settings import GenerateSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=f"the {writable()} to write")
    common.add_count_option(parser, "variations")
    common.add_direction_options(parser)
    common.add_ground_option(parser)
    parser.add_argument("--music", type=Path, metavar="FILE", help="dance to this WAV, FLAC, OGG or MP3 file")
    common.add_weight_option(parser)
    common.add_retarget_options(parser)
    common.add_settings(parser, GenerateSettings)


def run(options: argparse.Namespace) -> None:
    from ..api.shots import as_terrain
    from ..api.takes import write
    from ..formats.sounds import decode, read_music

    settings = common.chosen_settings(options, GenerateSettings)
    paths, model, fit = common.plan_results(options)
    asked = {"path": options.path, "script": options.script, "onto": fit, "ground": as_terrain(options.ground)}
    asked["music"] = options.music and read_music(options.music, options.decoder or decode)
    model = model.with_moves(weights=dict(options.weight)) if options.weight else model
    for index, path in enumerate(paths):
        seed = options.seed + index
        with common.progress_bar() as progress:
            clip = model.generate(**settings | asked | {"seed": seed}, progress=progress)
        write(clip, path)
        speed = f", speed {clip.speed:.3g} a second" if options.loop and clip.speed else ""
        beats = clip.beats
        tempo = f", {60 * (len(beats) - 1) / (beats[-1] - beats[0]):.0f} beats a minute" if len(beats) > 1 else ""
        print(f"{path}: {clip.seconds:.1f} s at {clip.fps:g} fps, seed {seed}{speed}{tempo}")
