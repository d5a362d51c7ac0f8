"""Run one of the papers' experiments."""

import argparse
import re
from pathlib import Path

from ..errors import LoomError
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    experiments = parser.add_subparsers(title="experiments", metavar="EXPERIMENT", required=True)
    about = "mean error by frames ahead, for each kind of model (Galata et al. 2001, figures 4 and 10)"
    prediction = experiments.add_parser("prediction", help=about, description=about, allow_abbrev=False)
    prediction.add_argument("--train", nargs="+", type=Path, metavar="TAKE", help="default: two rounds of the sample")
    prediction.add_argument("--test", nargs="+", type=Path, metavar="TAKE", help="default: its third round")
    prediction.add_argument("-o", "--output", type=Path, metavar="PICTURE", help="draw the curves here")
    prediction.add_argument("--ahead", type=int, default=70, metavar="N", help="frames ahead (default: 70)")
    prediction.add_argument("--far", action="store_true", help="look 4 s ahead instead")
    prediction.add_argument("--samples", type=int, default=50, metavar="N", help="predictions a frame (default: 50)")
    prediction.add_argument("--stride", type=int, default=1, metavar="N", help="predict from every N-th frame")
    common.add_take_options(prediction)
    prediction.set_defaults(experiment=_prediction)

    about = "the partner's error by frame, for each decoder (Zheng et al. 2008, figures 6 to 8)"
    reaction = experiments.add_parser("reaction", help=about, description=about, allow_abbrev=False)
    reaction.add_argument("model", nargs="?", type=Path, metavar="MODEL", help="default: seven of the sample's pairs")
    reaction.add_argument(
        "--leader", nargs="+", type=Path, metavar="TAKE", help="unseen takes (default: the other three)"
    )
    reaction.add_argument("--partner", nargs="+", type=Path, metavar="TAKE", help="how they were really answered")
    reaction.add_argument("-o", "--output", type=Path, metavar="PICTURE", help="draw the curves here")
    reaction.add_argument("--window", type=int, default=10, metavar="N", help="in the model's frames (default: 10)")
    common.add_take_options(reaction)
    reaction.set_defaults(experiment=_reaction)

    about = "error by the number of key poses, for each way of choosing them (Reng et al. 2005, figure 7)"
    keyposes = experiments.add_parser("keyposes", help=about, description=about, allow_abbrev=False)
    about = "takes whose names differ only in a last number are repeats of one gesture (default: the sample's)"
    keyposes.add_argument("takes", nargs="*", type=Path, metavar="TAKE", help=about)
    keyposes.add_argument("-o", "--output", type=Path, metavar="PICTURE", help="draw the curves here")
    keyposes.add_argument("--count", type=int, default=12, metavar="N", help="the most key poses (default: 12)")
    about = "align the repeats by distance alone, and give their density the paper's power"
    keyposes.add_argument("--as-published", action="store_true", help=about)
    common.add_take_options(keyposes)
    keyposes.set_defaults(experiment=_keyposes)

    about = "how results overlap with the takes, in position and speed (Bettinger and Cootes 2004, table 1)"
    synthesis = experiments.add_parser("synthesis", help=about, description=about, allow_abbrev=False)
    synthesis.add_argument(
        "takes", nargs="*", type=Path, metavar="TAKE", help="faces or bodies (default: the sample face)"
    )
    synthesis.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the results, which are twice the takes' length"
    )
    common.add_take_options(synthesis)
    synthesis.set_defaults(experiment=_synthesis, output=None)


def run(options: argparse.Namespace) -> None:
    from ..plots.figures import check_picture_name

    if options.output:
        check_picture_name(options.output)
    options.experiment(options)


def _prediction(options: argparse.Namespace) -> None:
    from ..evaluate import prediction
    from ..samples import read_sample

    if bool(options.train) != bool(options.test):
        raise LoomError("give both --train and --test takes, or neither to use the sample.")
    if options.train:
        train, test = common.read_takes(options.train, options), common.read_takes(options.test, options)
    else:
        sample = read_sample()
        train, test = [sample[: 2 * len(sample) // 3]], [sample[2 * len(sample) // 3 :]]
    ahead = None if options.far else options.ahead
    with common.progress_bar() as progress:
        errors = prediction.evaluate_prediction(train, test, ahead, options.samples, options.stride, progress)
    if options.output:
        prediction.plot(errors, options.output)
    print(prediction.table(errors))


def _reaction(options: argparse.Namespace) -> None:
    from ..api import Duet, learn_duet
    from ..evaluate import reaction
    from ..samples import read_sample_duets

    if not bool(options.model) == bool(options.leader) == bool(options.partner):
        raise LoomError("give a model with --leader and --partner takes, or none of them to use the sample.")
    if options.model:
        duet = Duet.load(options.model)
        leaders, partners = (common.read_takes(paths, options, True) for paths in (options.leader, options.partner))
    else:
        sample = read_sample_duets()
        duet = learn_duet(*([take for take in takes if "_1_" not in take.name] for takes in sample))
        leaders, partners = ([take for take in takes if "_1_" in take.name] for takes in sample)
    with common.progress_bar() as progress:
        errors = reaction.evaluate_reaction(duet.learned, leaders, partners, options.window, progress)
    if options.output:
        reaction.plot(errors, options.output)
    print(reaction.table(errors))


def _keyposes(options: argparse.Namespace) -> None:
    from ..api.keys import study_gesture
    from ..api.settings import KeyPoseSettings
    from ..evaluate import key_poses
    from ..samples import read_sample_gestures

    repeats = {}
    for clip in common.read_takes(options.takes, options) if options.takes else read_sample_gestures():
        repeats.setdefault(re.sub(r"\d+$", "", clip.name), []).append(clip)
    gestures = [study_gesture(own, KeyPoseSettings(), (), options.as_published) for own in repeats.values()]
    keys = key_poses.choose_every_way(gestures, options.count)
    if options.output:
        key_poses.plot(key_poses.summed_errors(keys), options.output)
    print(key_poses.table(gestures, keys))


def _synthesis(options: argparse.Namespace) -> None:
    from ..api import learn
    from ..api.settings import LONGEST_SECONDS, LearnSettings
    from ..capture.calibration import lead_frames
    from ..evaluate import synthesis
    from ..formats.takes import read
    from ..models.database import adapt_takes
    from ..samples import FACE

    clips = common.read_takes(options.takes, options) if options.takes else [read(FACE)]
    sources, results = adapt_takes(clips, LearnSettings(), [lead_frames(clip) for clip in clips])[1], {}
    seconds = min(2 * sum(clip.seconds for clip in sources), LONGEST_SECONDS)
    models = {method: learn(clips, method) for method in ("segments", "autoregressive", "structured")}
    for method, model in models.items():
        for residuals in (True, False)[: 1 + (method == "segments")]:
            made = model.generate(seconds, options.seed, residuals=residuals)
            results[method + ", no residuals" * (not residuals)] = synthesis.compare(
                model.learned.database, sources, made
            )
    chunks = synthesis.random_chunks(sources, seconds, options.seed)
    results["random 1 s chunks"] = synthesis.compare(models["segments"].learned.database, sources, chunks)
    print(synthesis.table(results))
