"""Build and validate the extension's zips, with scipy inside, in dist/.

    python tools/build_extension.py [--platform linux-x64] [--for-site]

It needs pip and the bpy wheel, whose own extension builder it runs.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from importlib.util import find_spec
from pathlib import Path
from platform import machine

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ("__init__.py", "LICENSE", "addon", "engine")
WHEEL_TAGS = {
    "linux-x64": ("manylinux2014_x86_64", "manylinux_2_28_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_12_0_arm64",),
    "macos-x64": ("macosx_11_0_x86_64",),
}
# The extension site's rules bar a feature that needs a program outside Blender.
NOT_FOR_THE_SITE = ("addon/video/tracking.py",)
# Each must accept its Blender's numpy. The 4.2 program has numpy 1.24, which scipy dropped after 1.15;
# 5.1 and later have Python 3.13 and a numpy that is too new for scipy 1.15.
SCIPY = {"3.11": "scipy>=1.15,<1.16", "3.13": "scipy>=1.18,<1.19"}


def version() -> str:
    found = re.search(r'^__version__ = "(.+?)"', (ROOT / "engine" / "__init__.py").read_text("utf-8"), re.M)
    assert found is not None
    return found[1]


def blender_builder() -> Path:
    spec = find_spec("bpy")
    found = Path(spec.origin).parent.glob("**/bl_pkg/cli/blender_ext.py") if spec and spec.origin else ()
    for builder in found:
        return builder
    raise SystemExit("Building needs Blender's bpy wheel. Run: pip install bpy")


def fetch_wheels(platform: str) -> list[Path]:
    """scipy for each Python that Blender comes with. They are kept in wheels/ for the next build."""
    wheels = []
    for python, requirement in SCIPY.items():
        if platform == "macos-x64" and python != "3.11":
            continue  # Blender 4.5 is the last for Intel Macs
        folder = ROOT / "wheels" / platform / requirement.translate(str.maketrans("<>=,", "____"))
        if not list(folder.glob("*.whl")):
            tags = [f"--platform={tag}" for tag in WHEEL_TAGS[platform]]
            choice = ["--no-deps", "--only-binary=:all:", f"--python-version={python}", *tags]
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as partial:  # another build may be looking here
                run("-m", "pip", "download", "--quiet", "--dest", partial, *choice, requirement)
                for wheel in Path(partial).glob("*.whl"):
                    wheel.replace(folder / wheel.name)
        wheels += folder.glob("*.whl")
    return wheels


def build(platform: str, output: Path, for_site: bool = False) -> Path:
    builder, manifest = blender_builder(), (ROOT / "blender_manifest.toml").read_text("utf-8")
    about = tomllib.loads(manifest)
    archive = output / f"{about['id']}-{version()}-{platform}{'-for-site' * for_site}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "stage")
        (stage / "wheels").mkdir(parents=True)
        for name in SHIPPED:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, stage / name, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(ROOT / name, stage)
        for name in NOT_FOR_THE_SITE if for_site else ():
            (stage / name).unlink()
        wheels = [f"./wheels/{Path(shutil.copy(wheel, stage / 'wheels')).name}" for wheel in fetch_wheels(platform)]
        added = f'version = "{version()}"\n'
        added += f"platforms = {json.dumps([platform])}\nwheels = {json.dumps(wheels)}\n"
        (stage / "blender_manifest.toml").write_text(added + manifest, "utf-8")
        built = Path(scratch, archive.name)
        run(builder, "build", "--source-dir", stage, "--output-filepath", built)
        run(builder, "validate", built)
        output.mkdir(parents=True, exist_ok=True)
        shutil.move(built, archive)
    return archive


def build_for_this_machine(output: Path, for_site: bool = False) -> Path:
    mac = "macos-arm64" if machine() == "arm64" else "macos-x64"
    return build({"linux": "linux-x64", "win32": "windows-x64", "darwin": mac}[sys.platform], output, for_site)


def run(*arguments: object) -> None:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, arguments[:3]))} failed:\n{done.stdout}{done.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build and validate the extension's zips.")
    parser.add_argument("--platform", action="append", choices=WHEEL_TAGS, help="default: all")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--for-site", action="store_true", help="leave out Track Video, for Blender's extension site")
    options = parser.parse_args()
    for platform in options.platform or WHEEL_TAGS:
        print(build(platform, options.output, options.for_site))


if __name__ == "__main__":
    main()
