"""Print each figure beside a baseline measured in the same run.

python benchmarks/run.py [NAME ...]
"""

import sys

import cleaning
import directing
import faces
import forecasting
import grammar
import jobs
import labelling
import lifting
import limits
import music
import pixels
import prediction
import product
import reaction
import release
import retargeting
import scaling
import shots
import synthesis

from motionloom.reporting import collect_notices

BENCHMARKS = {
    module.__name__: module.run
    for module in (
        synthesis,
        grammar,
        music,
        prediction,
        forecasting,
        reaction,
        retargeting,
        labelling,
        directing,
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
