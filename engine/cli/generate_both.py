"""Make a new scene for two from a duet alone."""

import argparse
from pathlib import Path
from typing import Any

from ..api.settings import BothSettings
from . import common

_ROLES = "leader", "partner"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .loom file from learn-duet")
    about = "the name of the .bvh files to write, which get _leader and _partner after it"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=about)
    common.add_count_option(parser, "scenes")
    for role in _ROLES:
        parser.add_argument(f"--{role}-onto", type=Path, metavar="TAKE", help=f"put the {role} on this take's skeleton")
    common.add_settings(parser, BothSettings)


def run(options: argparse.Namespace) -> None:
    from ..api import Duet
    from ..api.takes import check_writable, write
    from ..formats.takes import read

    settings = common.chosen_settings(options, BothSettings)
    check_writable(options.output)
    scenes = common.numbered(options.output, options.count)
    paths = [[scene.with_stem(f"{scene.stem}_{role}") for role in _ROLES] for scene in scenes]
    given = {name: path for name in ("leader_onto", "partner_onto") if (path := getattr(options, name))}
    for path in (path for pair in paths for path in pair):
        common.refuse_to_replace(path, list(given.values()))
    duet, onto = Duet.load(options.model), {name: read(path) for name, path in given.items()}
    for seed, pair in enumerate(paths, options.seed):
        chosen: dict[str, Any] = settings | onto | {"seed": seed}
        with common.progress_bar() as progress:
            both = duet.generate_both(**chosen, progress=progress)
        for clip, path in zip(both, pair, strict=True):
            write(clip, path)
        print(f"{pair[0]} and {pair[1]}: {both[0].seconds:.1f} s at {both[0].fps:g} fps, seed {seed}")
