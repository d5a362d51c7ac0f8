"""Takes that ship with Motion Loom. The scripts in scenes/ author them: they are not captured from anyone."""

from pathlib import Path

from ..formats.takes import read
from ..motion.clip import Clip

ROUTINE = Path(__file__).with_name("routine.bvh")


def read_sample() -> Clip:
    """An exercise routine, three times through: four each of overhead reach, front raise, lunge and squat."""
    return read(ROUTINE)
