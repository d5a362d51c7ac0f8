"""Sound files: WAV, FLAC, OGG and MP3."""

import io
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError, blaming
from ..music.music import Music
from ..music.tracking import hear
from .files import PathLike, read_bytes
from .table import NO_SOUND

Decoder = Callable[[Path], tuple[Floats, float]]  # to (samples, channels), and their rate


def decode(path: Path) -> tuple[Floats, float]:
    try:
        import soundfile
    except (ImportError, OSError) as error:
        raise LoomError("reading sound needs the soundfile package. Install it with pip.") from error
    try:
        samples, rate = soundfile.read(io.BytesIO(read_bytes(path)), dtype="float32", always_2d=True)
    except soundfile.SoundFileError as error:
        raise LoomError(NO_SOUND) from error
    return np.asarray(samples), rate


def read_music(path: PathLike, decoder: Decoder = decode) -> Music:
    """The beats, the bars and the loudness of a recording."""
    with blaming(path):
        return hear(*decoder(Path(path)))
