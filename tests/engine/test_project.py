"""The layout, the packages and the shipped sample."""

import ast
import json
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from importlib.util import resolve_name

import build_extension
import numpy as np
import pytest

import motionloom
from motionloom import samples

# A folder imports only from those before it, and from the small shared modules at the engine's top.
ENGINE = (
    "maths music motion body capture rig formats postprocess retarget models video plots evaluate measure api jobs cli"
)
SHARED = {"arrays", "errors", "lazy", "limits", "reporting", "samples", "__version__"}
ADDON = "blender rigs actions assets"  # the features stand on these
FOR_THE_ADDON = {"api", "jobs", "cli", "motion", "rig"}  # the last two are the data types


def imports(path, package):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def run(*words, cwd=None):
    return subprocess.run([str(word) for word in words], cwd=cwd, check=True, capture_output=True, text=True).stdout


def imports_of(root, top):
    """Each file's folder, the file, and the first two parts of each name that it imports."""
    paths = list((root / top).rglob("*.py"))
    assert len(paths) > 40
    for path in paths:
        parts = path.relative_to(root).parts
        for name in imports(path, ".".join(["root", *parts[:-1]])):
            yield parts[1], path, *[*name.removeprefix("root.").split("."), ""][:2]


def test_the_engines_imports_point_one_way(root):
    order = ENGINE.split()
    assert {path.parent.name for path in (root / "engine").glob("*/__init__.py")} == {*order, "samples"}
    for folder, path, top, below in imports_of(root, "engine"):
        assert top not in {"addon", "bpy", "mathutils", "motionloom", "pickle", "socket", "urllib"}, path
        if top == "engine" and folder in order:
            assert below in {*order[: order.index(folder) + 1], *SHARED}, f"{path} imports {below}"


def test_the_addons_imports_point_one_way_and_reach_the_engine_through_its_api(root):
    order = ADDON.split()
    for folder, path, top, below in imports_of(root, "addon"):
        if top == "engine":
            assert below in FOR_THE_ADDON | SHARED, f"{path} imports {below}"
        elif top == "addon" and folder in order:
            assert below in order[: order.index(folder) + 1], f"{path} imports {below}"


def test_help_imports_nothing_heavy():
    code = "import sys, motionloom.cli as c; c.main(['--help']); print({'numpy', 'scipy'} & set(sys.modules))"
    assert run(sys.executable, "-c", code).endswith("set()\n")


def test_learning_imports_no_scipy():
    code = "import sys, motionloom as m; m.learn(m.read_sample()); print('scipy' in sys.modules)"
    assert run(sys.executable, "-c", code) == "False\n"


def test_every_public_name_exists():
    assert [getattr(motionloom, name).__name__ for name in motionloom.__all__] == motionloom.__all__


def test_the_version_is_stated_once(root):
    project, manifest = (
        tomllib.loads((root / n).read_text("utf-8")) for n in ("pyproject.toml", "blender_manifest.toml")
    )
    assert "version" not in project["project"] and "version" not in manifest
    assert metadata.version("motionloom") == build_extension.version() == motionloom.__version__


def test_the_shipped_sample_is_what_its_script_authors(root, routine, tmp_path):
    run(sys.executable, root / "scenes" / "author_routine.py", tmp_path / "again.bvh")
    again = motionloom.read(tmp_path / "again.bvh")
    assert np.allclose(motionloom.world_points(again), motionloom.world_points(routine), atol=1e-3)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(root, tmp_path, source):
    copy, target = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(root / "engine", copy / "engine")
    for name in ("pyproject.toml", "README.md", "LICENSE", "__init__.py", ".gitignore"):
        shutil.copy(root / name, copy)
    pip, offline = [sys.executable, "-m", "pip"], ["--no-deps", "--no-index", "--no-build-isolation"]
    if source == "wheel":
        run(*pip, "wheel", *offline, "-w", tmp_path, copy)
        package = next(tmp_path.glob("*.whl"))
    else:
        if not shutil.which("git"):
            pytest.skip("needs git")
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m copy"):
            run("git", *step.split(), cwd=copy)
        package = f"git+{copy.as_uri()}"
    run(*pip, "install", *offline, "--target", target, package)
    shutil.rmtree(copy / "engine")

    assert "motionloom.cli" in next((target / "bin").glob("motionloom*")).read_text("latin-1")
    code = "import motionloom.cli as c; print(c.__file__); raise SystemExit(c.main(['demo']))"
    assert run(sys.executable, "-c", code, cwd=target).startswith(str(target))
    assert len(motionloom.read(target / "demo" / "generated.bvh")) == 900
    installed = {path.relative_to(target / "motionloom") for path in (target / "motionloom").rglob("*.py")}
    assert installed == {path.relative_to(root / "engine") for path in (root / "engine").rglob("*.py")}


def test_the_shipped_gaits_are_what_their_script_authors_and_keep_their_feet_on_the_floor(tmp_path):
    from author_locomotion import author

    for made, path in zip(author(), samples.locomotion_paths(), strict=True):
        points = motionloom.world_points(shipped := motionloom.read(path))
        motionloom.write(made, tmp_path / path.name)
        assert np.allclose(motionloom.world_points(motionloom.read(tmp_path / path.name)), points, atol=1e-3)
        toes = points[:, [shipped.skeleton.names.index(f"{side}ToeBase") for side in ("Left", "Right")]]
        down = (toes[1:, :, 1] < 0.011) & (toes[:-1, :, 1] < 0.011)
        assert points[..., 1].min() > 0 and np.linalg.norm(np.diff(toes, axis=0), axis=-1)[down].max() * 30 < 0.1


def test_the_shipped_mannequin_is_what_its_script_authors():
    from author_mannequin import author

    for made, shipped in zip(author()["parts"], json.loads(samples.MANNEQUIN.read_text())["parts"], strict=True):
        assert np.allclose(made["grid"], shipped["grid"], atol=2e-4)
        assert np.allclose(np.sum(list(shipped["weights"].values()), axis=0), 1, atol=2e-3)
