"""How rightly unseen takes are labelled: exercises frame by frame, and gestures as whole takes."""

from collections.abc import Callable

import numpy as np
from common import report, takes
from measures.labels import NONE, accuracy, by_frame, changes
from sets import real_takes

import motionloom
from motionloom.motion.labels import vocabulary

# Each take is tested on once. The performer of 13_29 is in no other.
SPLITS = {
    "14_14": ("14_06", "14_20"),
    "14_06": ("14_14", "14_20"),
    "14_20": ("14_06", "14_14"),
    "13_29": ("14_06", "14_14", "14_20"),
}


def exercises() -> None:
    clips = {clip.name: clip for clip in real_takes("exercise/*.amc")}
    published = motionloom.read_labels(takes("exercise/labels.csv")[0])
    words = vocabulary([published])
    for unseen, names in SPLITS.items():
        labeller = motionloom.learn_labels([clips[n] for n in names], [e for e in published if e.take in names])
        own = [each for each in published if each.take == unseen]
        seconds = min(clips[unseen].seconds, max(each.end for each in own))
        found, truth = (by_frame(labels, words, seconds) for labels in (labeller.annotate(clips[unseen]), own))
        taught = [words.index(word) for word in labeller.labels]
        said = f"{changes(found)} changes of label; truly {changes(truth)}"
        report(
            f"{unseen}, from {', '.join(names)}", f"{accuracy(found, truth, taught):.0%} of taught frames right", said
        )
        if (untaught := ~np.isin(truth, [*taught, NONE])).any():
            share = np.mean(found[untaught] == NONE)
            report(f"{unseen}: untaught exercises", f"{share:.0%} get no label", f"of {untaught.sum()} frames")


def whole_takes(pattern: str, word_at: int, group_of: Callable[[list[str]], str]) -> None:
    """Each group is named by a labeller of the others. A take's name holds both, between underscores."""
    clips = [motionloom.read(path) for path in takes(pattern)]
    words, groups = ({c: of(c.name.split("_")) for c in clips} for of in (lambda parts: parts[word_at], group_of))
    for group in sorted(set(groups.values())):
        taught = [clip for clip in clips if groups[clip] != group]
        labels = [motionloom.Label(clip.name, words[clip], 0, clip.seconds) for clip in taught]
        labeller = motionloom.learn_labels(taught, labels, "gestures")
        right = [{each.label for each in labeller.annotate(c)} == {words[c]} for c in clips if groups[c] == group]
        report(f"{pattern}, {group}", f"{sum(right)} of {len(right)} takes right", f"{len(labeller.labels)} labels")


def run() -> None:
    exercises()
    whole_takes("gestures/*.bvh", 1, lambda parts: "odd takes" if int(parts[-1]) % 2 else "even takes")
    whole_takes("actions/*.amc", 2, lambda parts: f"performer {parts[1]}")
