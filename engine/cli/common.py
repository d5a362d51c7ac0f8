"""Arguments and terminal behaviour that the commands share."""

import argparse
import glob
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..api.settings import rules_of
from ..errors import LoomError, blaming
from ..reporting import Progress, no_progress

if TYPE_CHECKING:
    from ..api import Model
    from ..motion.clip import Clip
    from ..retarget.fitting import Fit


def add_take_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source-fps", type=float, metavar="N", help="the takes' true rate, over the files'")
    parser.add_argument("--skeleton", type=Path, metavar="ASF", help="the skeleton of AMC takes")
    parser.add_argument(
        "--action", action="append", default=[], metavar="NAME", help="of an FBX or glTF file, read only this"
    )
    wrongly = ", where it is found wrongly"
    parser.add_argument("--root", metavar="JOINT", help=f"the pelvis{wrongly}")
    parser.add_argument("--foot", action="append", default=[], metavar="JOINT", help=f"each ankle{wrongly}")
    parser.add_argument("--hand", action="append", default=[], metavar="JOINT", help=f"each wrist{wrongly}")


def add_direction_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--path", type=Path, metavar="CSV", help="follow these points, headed with the two ground axes")
    parser.add_argument("--script", default=(), metavar="WORDS", help='such as "jog 4 s, jump once, walk to the end"')


def add_ground_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ground", type=Path, metavar="OBJ", help="a mesh to stand on, in the takes' axes and unit")


def add_count_option(parser: argparse.ArgumentParser, things: str) -> None:
    about = f"make K {things}, OUT_1 to OUT_K, on successive seeds"
    parser.add_argument("--count", type=int, default=1, metavar="K", help=about)


def add_weight_option(parser: argparse.ArgumentParser) -> None:
    about = "how often to perform a move: 0 bans it, and 1 is as in the takes"
    parser.add_argument("--weight", action="append", default=[], type=pair_of(float), metavar="MOVE=N", help=about)


def pair_of(kind: type) -> Callable[[str], tuple[str, Any]]:
    """The type of a flag that takes NAME=VALUE."""

    def pair(words: str) -> tuple[str, Any]:
        name, _, value = words.rpartition("=")
        with suppress(ValueError):
            if name:
                return name, kind(value)
        raise argparse.ArgumentTypeError(f"{words!r} cannot be read. Give a name, = and its value")

    return pair


def add_retarget_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--onto", type=Path, metavar="TAKE", help="put the result on this take's skeleton")
    about = "with --onto: let JOINT drive BONE, or with BONE= alone, leave it at rest"
    parser.add_argument("--map", action="append", default=[], metavar="BONE=JOINT", help=about)
    parser.add_argument(
        "--map-file", type=Path, metavar="CSV", help="with --onto: a saved bone map, which --map overrules"
    )


def plan_onto(options: argparse.Namespace, sample: "Clip") -> "Fit | None":
    from ..formats.bone_maps import read_bone_map
    from ..formats.takes import read_all
    from ..retarget.planning import plan_fit

    if options.onto is None:
        if options.map or options.map_file:
            raise LoomError("--map says how to retarget. Give --onto too.")
        return None
    if wrong := [pair for pair in options.map if "=" not in pair]:
        raise LoomError(f"--map cannot be {wrong[0]!r}. Give the target's bone, = and the source's joint.")
    onto, saved = read_all(options.onto)[0], read_bone_map(options.map_file) if options.map_file else {}
    with blaming(f"it cannot go onto {options.onto}"):
        return plan_fit(sample, onto, bone_map=saved | dict(pair.split("=", 1) for pair in options.map))


def plan_results(options: argparse.Namespace) -> tuple[list[Path], "Model", "Fit | None"]:
    """The files to write, checked before any slow work starts, the model, and how to retarget its results."""
    from ..api import Model
    from ..api.takes import check_writable

    check_writable(options.output)
    paths, model = numbered(options.output, options.count), Model.load(options.model)
    fit = plan_onto(options, model.learned.database.sample)
    for path in paths:
        refuse_to_replace(path, [options.onto] if fit else [])
    return paths, model, fit


def read_take(path: Path, options: argparse.Namespace, keep_calibration: bool = False) -> "Clip":
    from ..formats.takes import only_take

    return only_take(_read_actions(path, options, keep_calibration), path)


def _read_actions(path: Path, options: argparse.Namespace, keep_calibration: bool) -> list["Clip"]:
    from ..formats.takes import read_all
    from ..motion.names import folded

    clips = read_all(path, options.source_fps, skeleton=options.skeleton, keep_calibration=keep_calibration)
    if options.action:
        named = {folded(clip.name): clip for clip in clips}
        if unknown := [name for name in options.action if folded(name) not in named]:
            names = ", ".join(clip.name for clip in clips[:12])
            raise LoomError(f"{path}: it has no action called {unknown[0]!r}. Choose from {names}.")
        clips = [named[folded(name)] for name in options.action]
    marks = options.root, options.foot, options.hand
    return [clip.marked(*marks) if any(marks) else clip for clip in clips]


def expand(paths: list[Path]) -> list[Path]:
    """Windows shells leave wildcards to the program."""
    matches = ([] if path.exists() else sorted(glob.glob(str(path))) for path in paths)  # noqa: PTH207
    return [Path(match) for path, found in zip(paths, matches, strict=True) for match in found or [path]]


def read_takes(paths: list[Path], options: argparse.Namespace, keep_calibration: bool = False) -> list["Clip"]:
    clips = []
    with progress_bar() as progress:
        for index, path in enumerate(paths := expand(paths)):
            progress(index / len(paths), f"Reading {path.name}")
            clips += _read_actions(path, options, keep_calibration)
    return clips


def refuse_to_replace(output: Path, sources: list[Path]) -> None:
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise LoomError(f"{output}: the result would replace its own source. Choose another name.")


def numbered(path: Path, count: int) -> list[Path]:
    """The path itself for one result, and NAME_1 to NAME_count for more."""
    if count < 1:
        raise LoomError(f"count cannot be {count}. Give 1 or more.")
    return [path.with_stem(f"{path.stem}_{n:0{len(str(count))}}") for n in range(1, count + 1)] if count > 1 else [path]


def add_settings(parser: argparse.ArgumentParser, settings: Any) -> None:
    """One flag for each field of a settings dataclass."""
    for name, default, rule in rules_of(settings):
        flag = "--" + name.replace("_", "-")
        meaning = f"{', '.join(rule.methods)}: {rule.meaning}" if rule.methods else rule.meaning
        if rule.kind is bool:
            action = argparse.BooleanOptionalAction if default else "store_true"
            parser.add_argument(flag, action=action, default=default, help=meaning)
            continue
        meaning += "" if default is None else f" (default: {default})"
        shape: dict[str, Any] = {"choices": tuple(rule.choices)} if rule.choices else {"metavar": "N"}
        parser.add_argument(flag, type=rule.kind, default=default, help=meaning, **shape)


def chosen_settings(options: argparse.Namespace, settings: Any) -> dict[str, Any]:
    """The flags' values, checked before any slow work starts."""
    values = {setting.name: getattr(options, setting.name) for setting in fields(settings)}
    settings(**values)
    return values


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr, if that is a terminal. Blender's Python has no tqdm, and gets none."""
    from importlib.util import find_spec

    if not sys.stderr.isatty() or find_spec("tqdm") is None:
        yield no_progress
        return
    from tqdm import tqdm

    with tqdm(total=100, leave=False, bar_format="{desc} {bar} {percentage:3.0f}%") as bar:

        def show(share: float, step: str) -> None:
            bar.set_description_str(step, refresh=step != bar.desc)
            bar.update(round(100 * share) - bar.n)

        yield show
