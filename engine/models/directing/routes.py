"""Where steering is to take a result that has been searched for."""

import numpy as np

from ...arrays import Complexes, Floats
from ...maths.banded import FIXED
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import joint_transforms
from ...postprocess.steering import Route
from .graph import MotionGraph
from .pins import Between
from .search import Found

_PUNCTUAL = 6.0  # how firmly one of a crowd is steered, beside a walker who is alone
Track = tuple[Complexes, Floats, Floats]  # as `FollowPath.route` gives it


def route_of(found: Found, times: Floats, track: Track | None, between: Between | None, punctual: bool) -> Route:
    places, headings = np.zeros(len(times), complex), np.interp(times, found.times, found.walk.headings)
    if track:
        places, headings = (np.interp(times, np.arange(len(each)), each) for each in track[:2])
    weights = np.full(len(times), _PUNCTUAL if punctual else float(bool(track)))
    if between:  # with no path, the search's own turning decides which way round the body arrives
        frames = between.frames
        misses = rotations.wrap(np.array([pin.heading for pin in between.pins]) - headings[frames])
        headings = headings + np.interp(times, times[frames], misses)
        places[frames], weights[frames] = [pin.place for pin in between.pins], FIXED
    return Route.along(places, headings, weights)


def carried_by(guide: Clip, poses: Floats, graph: MotionGraph, joints: tuple[int, ...]) -> tuple[Floats, Route]:
    """The guide's own poses and track, with the joints' columns from `poses`, and the feet's where they are legs."""
    layout = graph.database.layout
    assert layout.body is not None
    own, made = layout.encode(guide), np.zeros(layout.width, bool)
    made[layout.columns["turns"]] = np.repeat(np.isin(layout.turning, joints), 6)
    made[layout.columns["translations"]] = np.repeat(np.isin(layout.sliding, joints), 3)
    legs = [leg.hip in joints for leg in layout.body.legs]
    for name, width in (("foot_travel", 3), ("planted", 1), ("clearances", 1), ("foot_turns", 6)):
        made[layout.columns[name]] = np.repeat(legs, width)
    places, headings = layout.body.track(*joint_transforms(guide, layout.body.pelvis))
    return np.where(made, poses, own), Route.along(places, headings, np.full(len(places), FIXED))
