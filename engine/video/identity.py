"""Telling people apart, and knowing one who returns, by clustering their clothes (Ramanan and Forsyth, section 3)."""

import colorsys
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..capture.tracks import Person, apart, as_person
from .footage import Picture

_SHORTEST_SECONDS = 0.5
_ALIKE = 0.13  # the distance between two outfits' colours, of which each channel runs to 1
_HUES = (
    (0.04, "red"),
    (0.11, "orange"),
    (0.19, "yellow"),
    (0.45, "green"),
    (0.72, "blue"),
    (0.88, "purple"),
    (1, "red"),
)


@dataclass(eq=False)
class Tracklet:
    """One person, for as long as they were followed with no break."""

    sightings: dict[int, Floats] = field(default_factory=dict)
    colours: list[Floats] = field(default_factory=list)

    @property
    def outfit(self) -> Floats:
        return np.median(self.colours, axis=0)


def clothes(frame: Picture, points: Floats) -> Floats:
    """(4, 3): the colours of the torso, the thighs, the head and the forearms."""
    shares = np.linspace(0.2, 0.8, 7)[:, None, None]
    inwards = np.array([[0.75, 0.25], [0.5, 0.5], [0.25, 0.75]])
    ends = (inwards @ points[[1, 2], :2], inwards @ points[[7, 8], :2]), (points[[7, 8], :2], points[[9, 10], :2])
    neck, head = points[[1, 2], :2].mean(0), points[:1, :2]
    ends += ((1.3 * head - 0.3 * neck, 0.3 * head + 0.7 * neck), (points[[3, 4], :2], points[[5, 6], :2]))
    spots = [
        np.clip((top + shares * (low - top)).reshape(-1, 2), 0, np.array(frame.shape[1::-1]) - 1).astype(int)
        for top, low in ends
    ]
    return np.array([np.median(frame[each[:, 1], each[:, 0]], axis=0) for each in spots]) / 255


def identify(tracklets: list[Tracklet], fps: float) -> list[Person]:
    """The most alike are merged first. Two who are in view at once are never one person."""
    groups = [each for each in tracklets if len(each.sightings) >= 3]
    outfits = {each: each.outfit for each in groups}

    def unlikeness(pair: tuple[Tracklet, Tracklet]) -> float:
        if len(pair[0].sightings.keys() & pair[1].sightings.keys()) > 2:
            return np.inf
        earlier, later = sorted(pair, key=lambda each: min(each.sightings))
        start = min(later.sightings)
        last = max((frame for frame in earlier.sightings if frame < start), default=start)
        resumes = (
            start - last < 0.7 * fps
            and apart(earlier.sightings.get(last, later.sightings[start]), later.sightings[start]) < 0.4
        )
        return float(np.sqrt(((outfits[pair[0]] - outfits[pair[1]]) ** 2).sum(1).mean())) * (0.5 if resumes else 1)

    costs = {pair: unlikeness(pair) for pair in combinations(groups, 2)}
    while costs and costs[pair := min(costs, key=lambda each: costs[each])] < _ALIKE:
        merged = Tracklet(pair[0].sightings | pair[1].sightings, pair[0].colours + pair[1].colours)
        groups, outfits[merged] = [each for each in groups if each not in pair], merged.outfit
        costs = {other: cost for other, cost in costs.items() if not set(other) & set(pair)}
        costs |= {(each, merged): unlikeness((each, merged)) for each in groups}
        groups.append(merged)
    return [
        replace(as_person(each.sightings), description="{} top, {} below".format(*map(_colour_name, outfits[each][:2])))
        for each in groups
        if len(each.sightings) >= _SHORTEST_SECONDS * fps
    ]


def _colour_name(colour: Floats) -> str:
    hue, saturation, value = colorsys.rgb_to_hsv(*colour)
    if value < 0.16 or saturation < 0.22:
        return "black" if value < 0.25 else "grey" if value < 0.7 else "white"
    return ("dark " if value < 0.4 else "") + next(name for limit, name in _HUES if hue <= limit)
