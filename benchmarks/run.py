"""Print each figure beside a baseline measured in the same run.

python benchmarks/run.py [NAME ...]
"""

import sys

import annotation
import beat
import cleaning
import continuation
import directing
import faces
import forecasting
import grammar
import jobs
import labelling
import lifting
import likeness
import limits
import music
import partnering
import pixels
import prediction
import product
import reaction
import release
import retargeting
import scaling
import shots
import steering
import synthesis

from motionloom.reporting import collect_notices

BENCHMARKS = {
    module.__name__: module.run
    for module in (
        synthesis,
        likeness,
        grammar,
        music,
        beat,
        prediction,
        continuation,
        forecasting,
        reaction,
        partnering,
        retargeting,
        labelling,
        annotation,
        directing,
        steering,
        shots,
        cleaning,
        faces,
        lifting,
        pixels,
        jobs,
        product,
        release,
        scaling,
        limits,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        raise SystemExit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(BENCHMARKS)}.")
    with collect_notices():
        for name in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[name]()
