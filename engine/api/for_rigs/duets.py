"""Learning duets, and reacting for rigs."""

from dataclasses import asdict, replace

from ...models.settings import DuetSettings, ReactSettings
from ...motion.clip import Clip
from ...motion.spaces import reorient
from ...reporting import Progress
from ...retarget.fitting import Fit, lay_on
from ...retarget.mapping import by_name
from ...retarget.target import Target
from .. import Duet, learn_duet, recent
from .results import Keyable, Learned


def learn_duet_model(
    leaders: tuple[Clip, ...], partners: tuple[Clip, ...], settings: DuetSettings, progress: Progress
) -> Learned:
    return Learned.of(learn_duet(leaders, partners, progress=progress, **asdict(settings)))


def react_for_rig(model: bytes, leader: Clip, partner: Target, settings: ReactSettings, progress: Progress) -> Keyable:
    """The leader, the partner and the result are in one world, in which Z is up."""
    duet = recent.loaded(Duet, model)
    answer = duet.react(leader, progress=progress, **asdict(settings))
    fit = plan_partner(duet, settings.swap, answer, partner)
    return Keyable(fit.transfer_in_place(answer, partner.standing), fit.keyed)


def plan_partner(duet: Duet, swap: bool, answer: Clip, partner: Target) -> Fit:
    """An answer is in its leader's axes and unit, which the duet's own sample is brought to."""
    sample = (duet.learned.leader if swap else duet.learned.partner).database.sample
    assert sample.skeleton is not None and answer.skeleton is not None
    laid = lay_on(sample.skeleton, answer.skeleton, by_name(sample.skeleton, answer.skeleton))
    sample = replace(reorient(sample, laid.axes, laid.scale), skeleton=answer.skeleton)
    return partner.plan(sample, "Z", "the duet's partner")
