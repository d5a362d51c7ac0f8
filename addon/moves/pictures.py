"""The moves' pictures, as icons."""

import base64
import zlib
from typing import Any

import bpy.utils.previews
import numpy as np

_collections: list[Any] = []


def icon_of(picture: str) -> int:
    """`picture` is as `learn.properties` stores it. 0 is no icon."""
    if not picture:
        return 0
    if not _collections:
        _collections.append(bpy.utils.previews.new())
    if (key := str(hash(picture))) not in _collections[0]:
        ink = np.frombuffer(zlib.decompress(base64.b64decode(picture)), np.uint8) / 255
        side, preview = round(len(ink) ** 0.5), _collections[0].new(key)
        preview.image_size = side, side
        preview.image_pixels_float = np.repeat(ink, 4).tolist()  # white, with its alpha multiplied in
        small = np.minimum(1.8 * ink.reshape(32, side // 32, 32, -1).mean((1, 3)), 1)
        preview.icon_size = 32, 32
        preview.icon_pixels_float = np.repeat(small, 4).tolist()
    return _collections[0][key].icon_id


def forget() -> None:
    while _collections:
        bpy.utils.previews.remove(_collections.pop())
