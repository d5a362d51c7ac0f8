"""Learning a duet, the streaming reactor, and what the states add."""

import itertools
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import report, seconds, takes
from sets import LEADER, PARTNER, salsa_paths

import motionloom


def run() -> None:
    paths = [salsa_paths(dancer, unseen=False) for dancer in (LEADER, PARTNER)]

    def learn() -> motionloom.Duet:
        return motionloom.learn_duet(*paths, source_fps=60)

    def parse() -> None:
        for path in paths[0] + paths[1]:
            np.loadtxt(path.read_text("utf-8").partition("Frame Time:")[2].splitlines()[1:])

    duet = learn()
    length = duet.describe()["seconds"]
    report(f"learn a duet from {length:.0f} s", f"{seconds(learn):.1f} s", f"only parsing: {seconds(parse):.1f} s")
    database = np.concatenate([motionloom.world_points(motionloom.read(path, 60)[::2]) for path in paths[0]])
    for fps in (60, 30):
        stream = motionloom.resample(motionloom.read(takes("salsa/60_05.bvh")[0], 60), fps)
        reactor, ours, plain = duet.reactor(10), [], []
        for frame in range(len(stream)):
            start = time.perf_counter()
            reactor.push(stream[frame : frame + 1])
            ours.append(time.perf_counter() - start)
        for frame in range(len(stream)):
            start = time.perf_counter()
            np.argmin(((database - motionloom.world_points(stream[frame : frame + 1])) ** 2).sum((1, 2)))
            plain.append(time.perf_counter() - start)
        figure = f"{1e3 * np.mean(ours):.1f} ms (99%: {1e3 * np.percentile(ours, 99):.1f})"
        report(f"a live step at {fps} fps", figure, f"only finding the nearest pose: {1e3 * np.mean(plain):.1f} ms")
    _salsa_states()
    _handshake_states()


def _error(made: motionloom.Clip, truth: motionloom.Clip) -> float:
    """The mean distance between their joints."""
    assert made.skeleton and truth.skeleton
    frames, order = min(len(made), len(truth)), [made.skeleton.names.index(name) for name in truth.skeleton.names]
    gaps = motionloom.world_points(made)[:frames, order] - motionloom.world_points(truth)[:frames, : len(order)]
    return float(np.linalg.norm(gaps, axis=-1).mean())


def _salsa_states() -> None:
    """Each fifth of the takes is answered by a duet of the rest."""
    leaders, partners = ([motionloom.read(path, 60) for path in takes(f"salsa/{who}_*.bvh")] for who in (60, 61))
    errors: dict[tuple[int | None, str], list[float]] = defaultdict(list)
    for fold in range(5):
        taught = [[clip for index, clip in enumerate(role) if index % 5 != fold] for role in (leaders, partners)]
        duet = motionloom.learn_duet(*taught)
        shares = np.bincount(duet.learned.frame_states, minlength=len(duet.learned.hmm))
        flat = replace(duet.learned, transitions=np.tile(shares / shares.sum(), (len(shares), 1)))
        duets = {"default": duet, "one state": motionloom.learn_duet(*taught, states=1)}
        duets["no transitions"] = replace(duet, learned=flat)
        for window, name, leader in itertools.product((None, 10), duets, range(fold, len(leaders), 5)):
            errors[window, name].append(_error(duets[name].react(leaders[leader], window), partners[leader]))
    for (window, mode), name in itertools.product(
        ((None, "whole take"), (10, "live")), ("one state", "no transitions")
    ):
        ours, plain = np.array(errors[window, "default"]), np.array(errors[window, name])
        figure = f"{ours.mean():.1f} cm, less on {(ours < plain).sum()} of {len(ours)}"
        report(f"salsa, {mode}: joint error", figure, f"{name}: {plain.mean():.1f} cm")


def _handshake_states() -> None:
    sys.path.append(str(Path(__file__).resolve().parents[1] / "scenes"))
    from author_duets import author  # pyright: ignore

    duets = [motionloom.learn_duet(*motionloom.read_sample_duets(), states=states) for states in (None, 1)]
    for higher, farther in ((0, 0), (0.15, 0), (0.25, 0), (-0.12, 0), (0, 0.15), (0, -0.15)):
        pairs = [author("handshake", seed, higher, farther) for seed in range(100, 104)]
        ours, plain = (
            100 * np.mean([(_error(duet.react(a), b), _hand_error(duet, a, b)) for a, b in pairs], 0) for duet in duets
        )
        name = f"handshake {100 * higher:+.0f} cm higher, {100 * farther:+.0f} farther"
        report(name, "joints {:.1f} cm, hand {:.1f} cm".format(*ours), "one state: {:.1f} and {:.1f}".format(*plain))


def _hand_error(duet: motionloom.Duet, leader: motionloom.Clip, truth: motionloom.Clip) -> float:
    """From where it should be, while the two hands truly hold. With no IK, only the states can move it."""
    offered, real, made = map(_right_hand, (leader, truth, duet.react(leader, meet_hands=False)))
    apart = np.linalg.norm(offered - real, axis=1)
    return float(np.linalg.norm(made - real, axis=1)[apart < apart.min() + 0.03].mean())


def _right_hand(clip: motionloom.Clip) -> np.ndarray:
    assert clip.skeleton
    return motionloom.world_points(clip)[:, clip.skeleton.names.index("RightHand")]
