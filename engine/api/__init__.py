"""The public face of the engine: each kind of model, how it is learned, and loading any of them."""

from .behaviour import Model, Span, learn
from .duet import Duet, learn_duet
from .stored import Stored, check_model_name, load

__all__ = ["Duet", "Model", "Span", "Stored", "check_model_name", "learn", "learn_duet", "load"]
