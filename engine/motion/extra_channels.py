"""Extra channels that go with a body: a bone's scale, or a control that no joint stands for.

They are cut, joined and varied with the poses, but have little say in which moments are alike.
"""

import re
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .clip import Clip

ExtraChannels = dict[tuple[str, str], Floats]  # (frames, components), by bone and property
WIDTHS = {"location": 3, "rotation_quaternion": 4, "rotation_euler": 3, "rotation_axis_angle": 4, "scale": 3}
_NAME = re.compile(rf"({'|'.join(WIDTHS)})\[(\d)\] of (.*)", re.DOTALL)


def is_extra_channel(channel: str) -> bool:
    return _NAME.fullmatch(channel) is not None


def scaled_bones(channels: tuple[str, ...]) -> set[str]:
    return {parts[3] for channel in channels if (parts := _NAME.fullmatch(channel)) and parts[1] == "scale"}


def with_extra_channels(clip: Clip, extra_channels: ExtraChannels) -> Clip:
    names = [f"{prop}[{index}] of {bone}" for bone, prop in extra_channels for index in range(WIDTHS[prop])]
    values = np.hstack([clip.channels, *extra_channels.values()])
    return replace(clip, channel_names=(*clip.channel_names, *names), channels=values)


def extra_channels_of(clip: Clip) -> ExtraChannels:
    columns: dict[tuple[str, str], dict[int, int]] = {}
    for column, channel in enumerate(clip.channel_names):
        if parts := _NAME.fullmatch(channel):
            columns.setdefault((parts[3], parts[1]), {})[int(parts[2])] = column
    whole = {key: found for key, found in columns.items() if sorted(found) == list(range(WIDTHS[key[1]]))}
    return {key: clip.channels[:, [found[index] for index in sorted(found)]] for key, found in whole.items()}


def without_channels(clip: Clip) -> Clip:
    return replace(clip, channel_names=(), channels=np.zeros((len(clip), 0)))


def without_extra_channels(clip: Clip) -> Clip:
    kept = [column for column, name in enumerate(clip.channel_names) if not is_extra_channel(name)]
    return replace(clip, channel_names=tuple(clip.channel_names[c] for c in kept), channels=clip.channels[:, kept])
