"""Blender scripts and .blend files that were made with the first release keep working."""

import pytest
import surface


@pytest.mark.parametrize("part", [surface.operators, surface.attached_properties])
def test_all_of_the_first_release_is_still_there(files, part):
    broken = list(surface.breaks(surface.recorded(files / "release_0.1.0", part), part()))
    assert not broken, "\n".join(broken)
