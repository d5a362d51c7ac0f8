"""The one error that the engine raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class LoomError(ValueError):
    """Bad input. The message is one line that gives the cause and the remedy."""


@contextmanager
def blaming(subject: object) -> Iterator[None]:
    """Put a file's or a take's name in front of any LoomError raised inside."""
    try:
        yield
    except LoomError as error:
        raise LoomError(f"{subject}: {error}") from error
