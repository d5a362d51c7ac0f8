"""The streaming predictor."""

import time

import numpy as np
from common import report, takes

import motionloom


def run() -> None:
    train = [motionloom.resample(motionloom.read(path, 60), 30) for path in takes("salsa/60_0[1-46-9].bvh")]
    model, stream = motionloom.learn(train), motionloom.resample(motionloom.read(takes("salsa/60_05.bvh")[0], 60), 30)
    database = np.concatenate([motionloom.world_points(clip).reshape(len(clip), -1) for clip in train])

    def step_times(predictor: motionloom.Predictor, plant_feet: bool) -> tuple[str, str]:
        ours, plain = [], []
        for frame in range(2, len(stream)):
            start = time.perf_counter()
            predictor.push(stream[frame : frame + 1])
            predictor.predict(1, plant_feet=plant_feet)
            ours.append(time.perf_counter() - start)
        for frame in range(2, len(stream)):
            start = time.perf_counter()
            np.argmin(((database - motionloom.world_points(stream[frame : frame + 1]).ravel()) ** 2).sum(1))
            plain.append(time.perf_counter() - start)
        median, worst = 1e3 * np.percentile(ours, [50, 99])
        return f"{median:.1f} ms (99%: {worst:.1f})", f"only finding the nearest pose: {1e3 * np.median(plain):.1f} ms"

    predictor = model.predictor()
    predictor.push(stream[:2])
    report("push a frame and predict 1 s", *step_times(predictor, True))
    for _ in range(round(1800 / stream.seconds)):
        predictor.push(stream)
    report("the same, after half an hour", *step_times(predictor, True))
    report("the same, with no foot planting", *step_times(predictor, False))
