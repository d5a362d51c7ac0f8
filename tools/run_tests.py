"""Run the tests, each suite in an environment of its own under .venvs/. Needs only Python 3.11 and pip.

    python tools/run_tests.py [SUITE ...] [-- PYTEST_ARGUMENTS]

The engine's environment has no bpy. Blender's have no scipy: it comes with the zip that their tests install.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTEST = "pytest>=8,<10"
# Blender 4.5 lies between the other two. It has both the old actions and their slots, which these test.
WITH_SLOTS = "test_install or test_saving or test_takes or test_results or test_learn_and_generate or test_faces"
# These are slow, and try nothing in Blender that the other tests do not. Blender 5 runs them.
ONCE_IS_ENOUGH = "every_real_skeleton or every_demo or extension_site or twelve_who_cross"


@dataclass(frozen=True)
class Suite:
    name: str
    python: str
    requirements: tuple[str, ...]
    folder: str
    usually: str = ""  # the tests that it runs unless it is asked for by name

    def prepare(self) -> Path:
        """The environment's interpreter, made or brought up to date if need be."""
        home = ROOT / ".venvs" / self.name
        interpreter = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        stamp, wanted = home / "installed.txt", f"{self}\n{(ROOT / 'pyproject.toml').read_text('utf-8')}"
        if not stamp.exists() or stamp.read_text("utf-8") != wanted:
            if not stamp.exists() or not stamp.read_text("utf-8").startswith(str(self)):
                _call(self.python, "-m", "venv", "--clear", home)
            _call(interpreter, "-m", "pip", "install", "--quiet", "--no-compile", *self.requirements)
            stamp.write_text(wanted, "utf-8")
        return interpreter

    def run(self, arguments: list[str], whole: bool) -> bool:
        arguments = arguments if whole or not self.usually else ["-k", self.usually, *arguments]
        # The engine's suite is the longest. With a core to itself, it does not run on alone after the others.
        nice = ["nice"] if self.name != "engine" and shutil.which("nice") else []
        try:
            output, passed = _call(*nice, self.prepare(), "-m", "pytest", "-q", self.folder, *arguments), True
        except subprocess.CalledProcessError as failure:
            output, passed = failure.output, False
        print(f"== {self.name}\n{output}", flush=True)
        return passed


def _call(*words: object) -> str:
    command = [str(word) for word in words]
    return subprocess.check_output(command, cwd=ROOT, stderr=subprocess.STDOUT, text=True, errors="replace")


def find_python(version: str) -> str | None:
    if version == "{}.{}".format(*sys.version_info):
        return sys.executable
    guesses = [[f"python{version}"], ["py", f"-{version}"]]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    guesses += [[str(path)] for path in sorted(pyenv.glob(f"versions/{version}.*/bin/python"))]
    for guess in guesses:
        if shutil.which(guess[0]):
            found = subprocess.run([*guess, "-c", "import sys; print(sys.executable)"], capture_output=True, text=True)
            if found.returncode == 0:
                return found.stdout.strip()
    return None


def suites() -> list[Suite]:
    older, newer = find_python("3.11"), find_python("3.13")
    if older is None:
        raise SystemExit("The tests need Python 3.11, which Blender 4.2 and 4.5 are built for.")
    if newer is None:
        print("Blender 5.1 and later need Python 3.13, which was not found: testing 5.0 as the newest instead.")
    return [
        Suite("engine", sys.executable, ("--editable", ".[test]"), "tests/engine"),
        # The 4.2 program comes with numpy 1.24, though its wheel would accept the newest.
        Suite("blender-4.2", older, ("bpy==4.2.*", "numpy==1.24.*", PYTEST), "tests/addon", f"not ({ONCE_IS_ENOUGH})"),
        Suite("blender-5", newer or older, ("bpy>=5,<6", PYTEST), "tests/addon"),
        Suite("blender-4.5", older, ("bpy==4.5.*", PYTEST), "tests/addon", WITH_SLOTS),
        Suite("video", older, ("--editable", ".[test,video]"), "tests/engine/test_video.py"),
    ]


def main() -> int:
    words = [*sys.argv[1:], "--"]
    names, arguments = words[: words.index("--")], words[words.index("--") + 1 : -1]
    known = {suite.name: suite for suite in suites()}
    if unknown := set(names) - set(known):
        raise SystemExit(f"There is no suite {unknown.pop()}. Choose from {', '.join(known)}.")
    chosen = [known[name] for name in names or known]
    print("Testing", ", ".join(suite.name for suite in chosen), "(a first run installs about 3 GB)", flush=True)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the suites run side by side
    # One more than two cores hold, so that neither is idle while the last long suite ends.
    with ThreadPoolExecutor(3) as pool:
        passed = list(pool.map(lambda suite: suite.run(arguments, bool(names)), chosen))
    failed = [suite.name for suite, ok in zip(chosen, passed, strict=True) if not ok]
    print(f"FAILED: {', '.join(failed)}" if failed else "Every suite passed.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
