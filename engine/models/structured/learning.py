"""Learning the structured model (sections 4.1 and 4.2)."""

import numpy as np

from ...maths.grouping import numbered_as_met
from ...maths.neighbours import nearest
from ...maths.quantise import group_means, quantise
from ...maths.vlmm import learn_vlmm
from ...maths.walk import Transitions
from ...reporting import Progress
from ..behaviour import Stretches
from ..database import MotionDatabase
from ..moves.finding import find_moves
from ..prototypes import prototype_count
from ..settings import LearnSettings
from .keys import find_keys
from .model import StructuredModel
from .templates import learn_templates, template_width, without_repeats


def learn_structured(database: MotionDatabase, settings: LearnSettings, progress: Progress) -> StructuredModel:
    progress(0.3, "Finding key poses")
    found = find_keys(database, settings.key_speed, settings.key_radius, settings.keys)
    cuts, keys = found.cuts, found.keys
    takes = database.take_indices[cuts]
    within = takes[:-1] == takes[1:]
    steps = np.column_stack([keys[:-1], keys[1:]])[within]
    behaviours = numbered_as_met(steps[:, 0] * len(keys) + steps[:, 1])
    stretches = Stretches(cuts[:-1][within], cuts[1:][within], behaviours)
    counts = np.bincount(behaviours).astype(float)
    seconds = np.bincount(behaviours, stretches.stops - stretches.starts) / counts / database.fps
    transitions = Transitions(steps[np.unique(behaviours, return_index=True)[1]], counts, seconds)

    progress(0.55, "Finding prototypes")
    count = settings.prototypes or prototype_count(database)
    others = quantise(
        database.features[:: 1 + (len(database) > 20 * count)], count, np.random.default_rng(settings.seed)
    )
    prototypes = np.concatenate([group_means(database.features[cuts], keys), others])
    # A key is the middle of a wide cluster. A template that went through it would make a detour that nobody took.
    labels = len(prototypes) - len(others) + nearest(database.features, others)[0]

    limit = template_width(database) if settings.template_distance is None else settings.template_distance
    templates: list[tuple[int, ...]] = []
    instance_templates = np.zeros(len(stretches), int)
    for behaviour in range(len(counts)):
        progress(0.7 + 0.2 * behaviour / len(counts), "Clustering atomic behaviours")
        members = np.flatnonzero(behaviours == behaviour)
        paths = [without_repeats(labels[stretches.starts[m] : stretches.stops[m] + 1]) for m in members]
        merged, matches = learn_templates(paths, prototypes, limit)
        instance_templates[members] = len(templates) + matches
        templates += [tuple(template.tolist()) for template in merged]

    progress(0.9, "Learning the grammar")
    sequences = [part.tolist() for part in np.split(keys, np.flatnonzero(~within) + 1)]
    return StructuredModel(
        database=database,
        prototypes=prototypes,
        key_count=int(keys.max()) + 1,
        key_speed=found.speed,
        key_radius=found.radius,
        transitions=transitions,
        stretches=stretches,
        templates=tuple(templates),
        instance_templates=instance_templates,
        template_distance=limit,
        vlmm=learn_vlmm(sequences, settings.memory, settings.epsilon),
        moves=find_moves(database, settings.moves),
    )
