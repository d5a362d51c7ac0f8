"""Run one of the papers' experiments."""

import argparse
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
    prediction.add_argument("--samples", type=int, default=50, metavar="N", help="predictions a frame (default: 50)")
    prediction.add_argument("--stride", type=int, default=1, metavar="N", help="predict from every N-th frame")
    common.add_take_options(prediction)
    prediction.set_defaults(experiment=_prediction)


def run(options: argparse.Namespace) -> None:
    from ..measure.figures import check_picture_name

    if options.output:
        check_picture_name(options.output)
    options.experiment(options)


def _prediction(options: argparse.Namespace) -> None:
    from ..measure import prediction
    from ..samples import read_sample

    if bool(options.train) != bool(options.test):
        raise LoomError("give both --train and --test takes, or neither to use the sample.")
    if options.train:
        train, test = common.read_takes(options.train, options), common.read_takes(options.test, options)
    else:
        sample = read_sample()
        train, test = [sample[: 2 * len(sample) // 3]], [sample[2 * len(sample) // 3 :]]
    with common.progress_bar() as progress:
        errors = prediction.evaluate_prediction(train, test, options.ahead, options.samples, options.stride, progress)
    if options.output:
        prediction.plot(errors, options.output)
    print(prediction.table(errors))
