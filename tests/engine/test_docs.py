import re

import pytest


def pages(root):
    return [root / "README.md", *sorted((root / "docs").glob("*.md"))]


def test_the_python_examples_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = [
        block for page in pages(root) for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)
    ]
    examples = [block for block in blocks if "import bpy" not in block]
    assert len(examples) >= 2
    for example in examples:
        exec(example, {})


def test_links_lead_somewhere(root):
    for page in pages(root):
        for target, section in re.findall(r"\]\((?!https:)([^)#]+)(#[^)]+)?\)", page.read_text("utf-8")):
            if not (page.parent / target).exists():
                pytest.fail(f"{page.name} links to {target}")
            if section:
                assert f"# {section[1:].replace('-', ' ')}\n" in (page.parent / target).read_text("utf-8").lower()


def test_every_picture_is_used(root):
    used = set(re.findall(r"images/([^)]+)\)", "".join(page.read_text("utf-8") for page in pages(root))))
    assert used == {path.name for path in (root / "docs" / "images").iterdir()}
