"""The registry of behaviour methods. The command line, the sidebar, learning and loading all read it."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    """Its code is named, not imported, so that `--help` and enabling the add-on stay quick."""

    label: str
    about: str
    model: str  # "module.name" under `models`, of a BehaviourModel
    learner: str  # the same, of a function from (database, settings, progress) to that model
    node: str = ""  # with a grammar: what its tokens are
    stretch: str = ""  # and what it cuts the takes into
    movements: bool = False  # whether those stretches are whole movements, and so worth marking on a take

    def model_class(self) -> Any:
        return _imported(self.model)

    def learn(self, *arguments: Any) -> Any:
        return _imported(self.learner)(*arguments)


# A new one goes last, because a .blend stores the chosen method by its place here.
METHODS = {
    "structured": Method(
        "Structured",
        "Learns the order of whole movements, and performs them from the takes",
        "structured.model.StructuredModel",
        "structured.learning.learn_structured",
        node="key",
        stretch="atomic behaviour",
        movements=True,
    ),
    "segments": Method(
        "Segments",
        "Draws every movement from an average of similar ones. Looser and softer",
        "segments.SegmentModel",
        "segments.learn_segments",
        node="group",
        stretch="group",
        movements=True,
    ),
    "prototypes": Method(
        "Prototypes",
        "Curves through a few typical poses. Loses detail; mainly for study",
        "prototypes.PrototypeModel",
        "prototypes.learn_prototypes",
        node="prototype",
        stretch="prototype",
    ),
    "autoregressive": Method(
        "Autoregressive",
        "Each frame drifts on from the last two. Has no blinks; for study",
        "autoregressive.AutoregressiveModel",
        "autoregressive.learn_autoregressive",
    ),
}


def _imported(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f".{module}", __package__), name)
