"""The `motionloom` command. Each command's module imports the engine only when it runs."""

import argparse
import gc
import io
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from .. import __version__
from ..errors import LoomError
from ..reporting import collect_notices
from . import (
    annotate,
    clean,
    convert,
    crowd,
    demo,
    evaluate,
    fill_keys,
    generate,
    generate_both,
    inbetween,
    info,
    keyposes,
    learn,
    learn_duet,
    learn_labels,
    lift,
    moves,
    predict,
    preview,
    react,
    redo,
    render,
    stage,
    track,
)

if TYPE_CHECKING:
    from ..formats.sounds import Decoder

_COMMANDS = (
    demo,
    learn,
    moves,
    generate,
    inbetween,
    redo,
    fill_keys,
    stage,
    crowd,
    predict,
    learn_duet,
    react,
    generate_both,
    learn_labels,
    annotate,
    clean,
    keyposes,
    track,
    lift,
    render,
    convert,
    info,
    preview,
    evaluate,
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def main(arguments: Sequence[str] | None = None, decoder: "Decoder | None" = None) -> int:
    """Run one command and return its exit status. `decoder` reads sound files, in place of soundfile."""
    if arguments is None:  # the process is ours, and collecting less often saves a twentieth of a short command
        gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows code page lacks most letters of most names
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _Parser(prog="motionloom", description="Learn how someone moves, and make new motion like it.")
    parser.add_argument("--version", action="version", version=f"motionloom {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        # With no abbreviations, a later flag can never change what an existing script means.
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run, decoder=decoder)
    try:
        options = parser.parse_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with (
            collect_notices() as notices,
            _suspecting_edits(options),
        ):  # held back, so that a failure is one line and no more
            options.run(options)
    except LoomError as error:
        _say(str(error))
        return 1
    except MemoryError:
        _say("there is not enough memory. Use fewer or shorter takes, or ask for a shorter result.")
        return 1
    except KeyboardInterrupt:
        _say("interrupted. No file was left half written.")
        return 130
    for message in notices:
        _say(f"note: {message}")
    return 0


@contextmanager
def _suspecting_edits(options: argparse.Namespace) -> Iterator[None]:
    """A model with no digest may have been edited into something that loads, and fails only when it is used."""
    models = [each for each in vars(options).values() if isinstance(each, Path) and each.suffix.lower() == ".loom"]
    if models := [each for each in models if each != getattr(options, "output", None)]:
        from ..formats.loom import has_digest

        models = [each for each in models if not has_digest(each)]
    if not models:
        yield
        return
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            yield
    except (LoomError, MemoryError):
        raise
    except Exception as error:
        raise LoomError(
            f"{models[0]}: its contents do not fit together. Undo any edit to it, or learn it anew."
        ) from error


def _say(message: str) -> None:
    print("motionloom:", " ".join(message.splitlines()), file=sys.stderr)
