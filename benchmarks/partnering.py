"""How a made salsa partner compares with the real one, who answered the same unseen leader."""

import numpy as np
from common import report, report_means
from measures import motion, pairs
from measures.baselines import nearest_partner
from measures.joints import Ruler, apart
from sets import salsa_pairs

import motionloom
from motionloom.arrays import Floats


def soundness(made: Floats, real: Floats, taught: list[Floats]) -> dict[str, float]:
    """Both partners' planted feet are told from the taught takes, so that neither is matched against itself."""
    skate = motion.sliding(made, taught) / motion.sliding(real, taught)
    return {"skate": skate} | {m.__name__: m(made, [real]) for m in (motion.pops, motion.energy, motion.floor)}


def run() -> None:
    taught, unseen = salsa_pairs(unseen=False), salsa_pairs(unseen=True)
    duet, ruler = motionloom.learn_duet(*taught), Ruler.of(taught[0][0])  # both dancers are on one skeleton
    known, (leaders, partners) = ([[ruler.joints(clip) for clip in role] for role in each] for each in (taught, unseen))
    leader, real = np.concatenate(leaders), np.concatenate(partners)
    offered, taken = (np.concatenate([ruler.palms(clip) for clip in role]) for role in unseen)
    plain = apart(np.concatenate([nearest_partner(each, *known) for each in leaders]), real).mean()
    for name, window in (("whole take", None), ("window 10", 10)):
        clips = [duet.react(clip, window) for clip in unseen[0]]
        answers = [ruler.joints(clip) for clip in clips]
        made, palms = np.concatenate(answers), np.concatenate([ruler.palms(clip) for clip in clips])
        error = apart(made, real).mean()
        report(f"{name}: joint error", f"{error:.1f} cm, {error / plain:.2f} x", f"the nearest pose: {plain:.1f} cm")
        report_means(name, [soundness(*both, known[1]) for both in zip(answers, partners, strict=True)])
        kept = pairs.holds_kept(offered, palms, taken)
        report(f"{name}: holds kept", f"{kept.mean():.0%}", f"of {len(kept)} frames of holding")
        report(f"{name}: through the leader", f"{pairs.through(leader, made, real).mean():.1%} of frames", "")
        ours, theirs = (pairs.colliding(leader, each).mean() for each in (made, real))
        report(f"{name}: pelvises collide", f"{ours:.1%} of frames", f"the real pair: {theirs:.1%}")
