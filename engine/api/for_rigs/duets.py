"""Learning duets, and reacting for rigs."""

from dataclasses import asdict, replace

from ...models.settings import BothSettings, DuetSettings, ReactSettings
from ...motion.clip import Clip
from ...reporting import Progress, part_of
from ...retarget.fitting import Fit
from ...retarget.target import Target
from .. import Duet, learn_duet, recent
from .results import Keyable, Learned, body_of


def learn_duet_model(
    leaders: tuple[Clip, ...], partners: tuple[Clip, ...], settings: DuetSettings, progress: Progress
) -> Learned:
    return Learned.of(learn_duet(leaders, partners, progress=progress, **asdict(settings)))


def react_for_rig(
    model: bytes, leader: Clip, partner: Target, settings: ReactSettings, count: int, progress: Progress
) -> tuple[Keyable, ...]:
    """Answers on successive seeds. The leader, the partner and the results are in one world, in which Z is up."""
    duet, made = recent.loaded(Duet, model), []
    fit = plan_partner(duet, settings.swap, partner)
    for index, chosen in enumerate([replace(settings, seed=settings.seed + index) for index in range(count)]):
        show = part_of(progress, index / count, (index + 1) / count)
        answer = duet.react(leader, onto=fit, progress=show, **asdict(chosen))
        made.append(Keyable(answer, fit.keyed))
    return tuple(made)


def lead_for_rig(model: bytes, leader: Target, settings: BothSettings, progress: Progress) -> Keyable:
    """The leader of a new scene, in the rig's own space, from where it stands."""
    duet = recent.loaded(Duet, model)
    database = duet.answering(not settings.swap)
    body = body_of(database)
    fit = leader.plan(database.sample, body.ground.up_axis, "the duet's leader")
    return Keyable(duet.lead(settings, body.placement(fit.transfer_back(leader.standing)), fit, progress), fit.keyed)


def plan_partner(duet: Duet, swap: bool, partner: Target) -> Fit:
    database = duet.answering(swap)
    return partner.plan(database.sample, body_of(database).ground.up_axis, "the duet's partner")
