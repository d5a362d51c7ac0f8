"""Limits, and files that are damaged at random."""

from itertools import islice

import pytest
from fuzz import FORMATS, trials

import motionloom
from motionloom import LoomError, limits


@pytest.mark.parametrize("name", FORMATS)
def test_a_damaged_file_is_read_or_clearly_refused(name, tmp_path):
    assert set(islice(trials(name, tmp_path, seed=1), 150)) == {None}


def bvh(nested=0, siblings=0, frames=1):
    joint = "JOINT j\n{\nOFFSET 0 1 0\n"
    inside = joint * nested + "}\n" * nested + (joint + "}\n") * siblings
    return (
        f"HIERARCHY\nROOT r\n{{\nCHANNELS 1 Xrotation\n{inside}}}\nMOTION\nFrames: {frames}\nFrame Time: .1\n"
        + "0\n" * frames
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (lambda: bvh(nested=limits.GREATEST_DEPTH), "line .* nest over 512"),
        (lambda: bvh(siblings=limits.MOST_JOINTS), "line .* over 4096 joints"),
        (lambda: bvh(siblings=3999, frames=30_000), "30000 frames, and the limit for its 4000 joints is 25000"),
    ],
)
def test_beyond_a_limit_a_take_is_refused_and_the_output_is_left(command, tmp_path, text, said):
    (tmp_path / "big.bvh").write_text(text())
    (tmp_path / "out.bvh").write_text("precious")
    with pytest.raises(LoomError, match=f"big.bvh: .*{said}"):
        motionloom.read("big.bvh")
    assert command("convert", "big.bvh", "out.bvh")[0] == 1 and (tmp_path / "out.bvh").read_text() == "precious"


def test_at_the_limits_a_take_is_read_and_repeated_names_are_numbered(tmp_path):
    (tmp_path / "deep.bvh").write_text(bvh(nested=limits.GREATEST_DEPTH - 1))
    clip = motionloom.read(tmp_path / "deep.bvh")
    assert clip.skeleton.names[:3] == ("r", "j", "j.001") and motionloom.world_points(clip)[0, -1, 1] == 511
