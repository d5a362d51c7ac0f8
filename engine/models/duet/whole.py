"""Reacting to a whole take, with the standard Viterbi algorithm."""

import numpy as np

from ...maths.viterbi import Trellis
from ...motion.clip import Clip
from ...reporting import Progress
from ..settings import ReactSettings
from .feature_extraction import FeatureExtractor
from .matching import Answers, Choice
from .performing import finish_body, finish_hands, perform, route_of


def react_to_whole(answers: Answers, leader: Clip, settings: ReactSettings, progress: Progress) -> Clip:
    model, extractor = answers.model, FeatureExtractor(answers.model.leader, leader)
    seen = extractor.moments(0, extractor.ticks)
    states = model.hmm.decode(model.leader.axes.project(seen.features))
    trellis, column, candidates = Trellis(), None, []
    for tick, moment in enumerate(zip(seen.features, states, seen.places, seen.headings, strict=True)):
        progress(0.7 * tick / len(states), "Choosing the answer")
        column, costs, transitions = answers.column(*moment, column, trellis.totals)
        trellis.push(costs, transitions)
        candidates.append(column.frames.astype(np.int32))
    frames = np.array([each[node] for each, node in zip(candidates, trellis.path(), strict=True)])

    progress(0.7, "Joining and planting the feet")
    belongs = seen.places + answers.offsets[frames] * np.exp(1j * seen.headings)
    choice, ticks = Choice(frames, seen.places, seen.headings, belongs), np.arange(len(leader) + 3) / extractor.stride
    poses = perform(answers, choice, ticks)
    partner, trail = finish_body(answers, poses, route_of(answers, choice, ticks), leader.fps, settings.plant_feet)
    partner = partner[:-3]
    if settings.meet_hands:
        partner = finish_hands(answers, extractor, partner, poses[:-3], trail[:-3], leader)
    return extractor.to_caller(partner)
