"""Learning the structured model (sections 4.1 and 4.2)."""

import numpy as np

from ...arrays import Ints
from ...maths.neighbours import nearest
from ...maths.quantise import group_means, quantise
from ...maths.vlmm import learn_vlmm
from ...maths.walk import Moves
from ...reporting import Progress
from ..behaviour import Stretches
from ..database import MotionDatabase
from ..prototypes import prototype_count
from ..settings import LearnSettings
from .bridges import tie_in
from .keys import find_keys
from .model import StructuredModel
from .templates import learn_templates, without_repeats


def learn_structured(database: MotionDatabase, settings: LearnSettings, progress: Progress) -> StructuredModel:
    progress(0.3, "Finding key poses")
    found = find_keys(database, settings.key_speed, settings.key_radius)
    keys_at = tie_in(database, found.at)
    cuts = np.flatnonzero(keys_at >= 0)
    keys = _numbered_as_met(keys_at[cuts])
    takes = database.take_indices[cuts]
    within = takes[:-1] == takes[1:]
    steps = np.column_stack([keys[:-1], keys[1:]])[within]
    behaviours = _numbered_as_met(steps[:, 0] * len(keys) + steps[:, 1])
    stretches = Stretches(cuts[:-1][within], cuts[1:][within], behaviours)
    counts = np.bincount(behaviours).astype(float)
    seconds = np.bincount(behaviours, stretches.stops - stretches.starts) / counts / database.fps
    moves = Moves(steps[np.unique(behaviours, return_index=True)[1]], counts, seconds)

    progress(0.55, "Finding prototypes")
    count = settings.prototypes or prototype_count(database)
    others = quantise(database.features, count, np.random.default_rng(settings.seed))
    prototypes = np.concatenate([group_means(database.features[cuts], keys), others])
    labels = nearest(database.features, prototypes)[0]
    labels[cuts] = keys

    limit = found.radius if settings.template_distance is None else settings.template_distance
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
    sequences = [keys[takes == take].tolist() for take in np.unique(takes)]
    return StructuredModel(
        database=database,
        prototypes=prototypes,
        key_count=int(keys.max()) + 1,
        key_speed=found.speed,
        key_radius=found.radius,
        moves=moves,
        stretches=stretches,
        templates=tuple(templates),
        instance_templates=instance_templates,
        template_distance=limit,
        vlmm=learn_vlmm(sequences, settings.memory, settings.epsilon),
    )


def _numbered_as_met(labels: Ints) -> Ints:
    """Renumber from 0 in order of first appearance, so that markers on a take read 1, 2, 3."""
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[inverse]
