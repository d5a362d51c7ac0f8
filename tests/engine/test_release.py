"""Programs and shell scripts that were written for the first release keep working."""

import pytest
import surface


@pytest.mark.parametrize("part", [surface.python_names, surface.settings, surface.commands])
def test_all_of_the_first_release_is_still_there(files, part):
    broken = list(surface.breaks(surface.recorded(files / "release_0.1.0", part), part()))
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("was", "now", "allowed"),
    [
        ({"a": {}}, {"a": {}, "b": {"default": 1}}, True),
        ({"a": {}}, {"a": {}, "b": {"required": True}}, False),
        ({"a": {}}, {"b": {}}, False),
        ({"a": {"required": True}}, {"a": {"default": 1}}, True),
        ({"a": {"default": 1}}, {"a": {"required": True}}, False),
        ({"a": {"default": 1}}, {"a": {"default": 2}}, False),
        ({"a": {"keyword": True}}, {"a": {"keyword": True, "place": 0}}, True),
        ({"a": {"place": 0}}, {"a": {"place": 1}}, False),
        ({"a": {"range": [1, 5]}}, {"a": {"range": [0, 6]}}, True),
        ({"a": {"range": [1, 5]}}, {"a": {"range": [2, 6]}}, False),
        ({"a": {"range": [1, 5]}}, {"a": {"range": [0, 4]}}, False),
        ({"a": {"choices": ["x"]}}, {"a": {"choices": ["y", "x"]}}, True),
        ({"a": {"choices": ["x"]}}, {"a": {"choices": ["y"]}}, False),
        ({"a": {"choices": None}}, {"a": {"choices": ["x"]}}, False),
        ({"a": {"nargs": "+"}}, {"a": {"nargs": "*"}}, True),
        ({"a": {"nargs": "+"}}, {"a": {"nargs": None}}, False),
        ({"a": {"items": {"x": 0}}}, {"a": {"items": {"y": 0, "x": 1}}}, False),
    ],
)
def test_a_release_may_add_and_widen_and_nothing_else(was, now, allowed):
    assert (not list(surface.breaks({"arguments": was}, {"arguments": now}))) == allowed
