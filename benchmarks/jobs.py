"""What the add-on's child process adds to a second Generate or Predict. The baseline is the same call in process."""

from collections.abc import Callable
from contextlib import closing

from common import in_turn, report, seconds, takes

import motionloom
from motionloom import api
from motionloom.api import recent
from motionloom.api.settings import GenerateSettings, PredictSettings
from motionloom.jobs.worker import Worker
from motionloom.reporting import no_progress


def run() -> None:
    clips = [motionloom.read(path) for path in takes("exercise/14_*.amc")]
    model, past = motionloom.learn(clips).to_bytes(), motionloom.resample(clips[0], 30)[:300]
    rig = api.Target(past[-1:], past, "Y")
    requests = {
        "Generate": (api.generate_for_rigs, {"settings": GenerateSettings(), "rigs": (rig,), "asked": (api.Asked(),)}),
        "Predict": (api.continue_take, {"settings": PredictSettings(), "rig": rig, "past": past, "count": 1}),
    }
    recent.hold_models()  # so that the baseline does not load the model again either
    for name, (function, arguments) in requests.items():
        compare(name, function, arguments | {"model": model})


def compare(name: str, function: Callable[..., object], arguments: dict) -> None:
    with closing(Worker()) as worker:

        def in_child() -> None:
            with closing(worker.call(function, arguments)) as call:
                call.result()

        first = seconds(in_child, 1)
        child, here = in_turn(in_child, lambda: function(**arguments, progress=no_progress), repeats=9)
    report(f"{name} through the child process", f"{child:.3f} s; the first {first:.2f} s", f"in process: {here:.3f} s")
