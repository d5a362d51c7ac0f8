"""Takes that ship with Motion Loom. The scripts in scenes/ author them: they are not captured from anyone."""

from dataclasses import replace
from pathlib import Path

from ..motion.clip import Clip

ROUTINE = Path(__file__).with_name("routine.bvh")
LABELS = Path(__file__).with_name("routine_labels.csv")  # a row for every repetition
FACE, HEAD = Path(__file__).with_name("face.csv"), Path(__file__).with_name("head.json")
DANCE, DRUMS = Path(__file__).with_name("dance.bvh"), Path(__file__).with_name("drums.wav")
DUETS, LOCOMOTION = Path(__file__).with_name("duets"), Path(__file__).with_name("locomotion")
MANNEQUIN = Path(__file__).with_name("mannequin.json")  # the skinned mesh that wears all of these takes


def read_sample() -> Clip:
    """An exercise routine, three times through: four each of overhead reach, front raise, lunge and squat."""
    from ..formats.takes import read

    return read(ROUTINE)


def read_sample_dance() -> Clip:
    """Four figures of a line dance, at 112 beats a minute. `DRUMS` is a loop of four bars at 124, to dance it to."""
    from ..formats.takes import read

    return read(DANCE)


def read_sample_gestures() -> list[Clip]:
    """Each repetition of the routine, named after its exercise and its number."""
    from ..formats.labels import read_labels

    routine, labels = read_sample(), read_labels(LABELS)
    spans = [routine[round(each.start * routine.fps) : round(each.end * routine.fps) + 1] for each in labels]
    return [replace(span, name=f"{labels[n].label} {n + 1}") for n, span in enumerate(spans)]


def locomotion_paths() -> list[Path]:
    """The three cycles, and then the starts, stops and turns."""
    names = "idle", "walk", "run", "start", "stop", "turn left", "turn right"
    return [LOCOMOTION / f"{name}.bvh" for name in names]


def duet_paths(role: str) -> list[Path]:
    """The "leader" or the "partner" takes of the sample duets, in the order in which they pair up."""
    return sorted(DUETS.glob(f"*_{role}.bvh"))


def read_sample_duets() -> tuple[list[Clip], list[Clip]]:
    """The leader's and the partner's takes of four handshakes, three pulls and three pushes."""
    from ..formats.takes import read

    return [read(path) for path in duet_paths("leader")], [read(path) for path in duet_paths("partner")]
