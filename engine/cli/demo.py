"""Learn the sample routine (authored, not captured) and make a new performance of it."""

import argparse
from pathlib import Path

from ..reporting import notice
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("demo"), metavar="DIR", help="default: demo")


def run(options: argparse.Namespace) -> None:
    from dataclasses import replace
    from importlib.util import find_spec

    from ..api import learn
    from ..api.takes import write
    from ..plots.preview import preview
    from ..samples import read_sample

    folder, sample = options.output, read_sample()
    with common.progress_bar() as progress:
        model = learn(sample, progress=progress)
        result = replace(model.generate(30, seed=1, progress=progress), name="generated")
    write(sample, folder / "routine.bvh")
    print(f"{folder / 'routine.bvh'}: the sample, {sample.seconds:.0f} s, authored by a script and not captured")
    model.save(folder / "routine.loom")
    print(f"{folder / 'routine.loom'}: {model.summary()}")
    write(result, folder / "generated.bvh")
    print(f"{folder / 'generated.bvh'}: a new performance, {result.seconds:.0f} s")
    if find_spec("matplotlib") is None:
        notice("No picture was drawn, because this Python has no matplotlib.")
        return
    preview([result], folder / "generated.png", poses=72)
    print(f"{folder / 'generated.png'}: its contact sheet")
