"""Lift one person's 2D track to 3D motion."""

import argparse
from pathlib import Path

from ..api.settings import LiftSettings
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="any .loom file that was learned from a person")
    parser.add_argument("tracks", type=Path, metavar="TRACKS", help="from `track`, OpenPose, AlphaPose or MMPose")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="the take to write")
    parser.add_argument("--source-fps", type=float, metavar="N", help="the video's rate")
    common.add_retarget_options(parser)
    common.add_settings(parser, LiftSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import lift, load
    from ..api.takes import check_writable, write
    from ..formats.keypoints import read_tracks

    settings = common.chosen_settings(options, LiftSettings)
    check_writable(options.output)
    common.refuse_to_replace(options.output, [options.tracks, options.onto or options.tracks])
    model, tracks = load(options.model), read_tracks(options.tracks, options.source_fps)
    with common.progress_bar() as progress:
        lifted = lift(model, tracks, progress=progress, **settings)
    fit = common.plan_onto(options, lifted.clip)
    write(fit.apply(lifted.clip) if fit else lifted.clip, options.output)
    who = f"person {options.person} of {len(tracks.people)}"
    print(f"{options.output}: {who}, {lifted.clip.seconds:.1f} s from frame {lifted.first}")
