"""First names for moves that have no labels, from what the body does in them. The user can give better ones."""

import numpy as np

from ...arrays import Ints
from ...body.survey import spread_over
from ...maths import curves
from ...motion.kinematics import forward
from ..database import MotionDatabase
from .repertoire import Repertoire

_POSES = 150


def name_moves(database: MotionDatabase, repertoire: Repertoire) -> list[str]:
    """A move that is one whole take is called after that. Like names are numbered."""
    names = []
    for move in range(len(repertoire.names)):
        bouts = np.flatnonzero(repertoire.kinds == move)
        take = database.takes[repertoire.takes[bouts[0]]]
        if repertoire.lengths[bouts].sum() == take.stop - take.start and len(bouts) == 1:
            names.append(take.label.replace(",", " ").replace(";", " "))
        else:
            names.append(_describe(database, np.flatnonzero(repertoire.by_frame == move)))
    folded = [name.casefold() for name in names]
    return [
        f"{name} {folded[: place + 1].count(own)}" if folded.count(own) > 1 else name
        for place, (name, own) in enumerate(zip(names, folded, strict=True))
    ]


def _describe(database: MotionDatabase, frames: Ints) -> str:
    """Lengths are in statures."""
    layout, body = database.layout, database.layout.body
    if body is None or not body.legs:
        return "move"
    travel, some = layout.travel(database.poses[frames]), database.poses[frames[spread_over(len(frames), _POSES)]]
    posture, contacts = layout.posture(some), layout.foot_contacts(some)
    points = forward(body.skeleton, posture.turns, posture.translations, body.watched)[1]
    heights = points[:, [body.pelvis, *body.landmarks]] @ body.ground.up / body.stature
    dip, stoop = (
        np.ptp(heights[:, 0]),
        np.ptp(heights[:, 1 + np.quantile(heights[:, 1:], 0.3, axis=0).argmax()] - heights[:, 0]),
    )
    pace = np.abs(curves.smooth(travel.steps, 0.5 * database.fps)).mean() * database.fps / body.stature
    lifts = contacts.clearances / body.stature
    airborne, both = (
        (lifts.min(1) > 0.02).mean(),
        np.min(np.corrcoef(lifts[:, :2].T + 1e-9 * np.arange(len(lifts)))) if len(body.legs) > 1 else 1,
    )
    signs = {
        "jump": airborne > 0.1 and both > 0.5,
        "run": pace > 1.4,
        "walk": pace > 0.35,
        "crouch": dip > 0.18,
        "leg lift": np.quantile(lifts.max(1), 0.9) > 0.17,
        "bend": stoop > 0.25,
        "twist": np.abs(travel.spins).mean() * database.fps > 0.9,
        "steps": np.quantile(lifts.max(1), 0.8) > 0.04,
        "arms": np.ptp(heights, axis=0).max() > 0.35,
        "sway": database.space.speed(database.features[frames]).mean() > 0.08,
    }
    return next((name for name, shows in signs.items() if shows), "still")
