"""From a video, or a folder of masks, to a contour that starts at the top of the head."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..capture.contours import NAMES, fit_controls
from ..errors import LoomError
from ..formats.channels import tracked_clip
from ..formats.clock import choose_rate
from ..motion.clip import Clip
from ..reporting import Progress
from .bodies import follow_everyone
from .extra import opencv
from .footage import Footage, Picture

_HEIGHT = 240  # every figure is traced at about this many pixels
_HEIGHTS = 2.5  # a person's height over the root of their area, which raising the arms does not change
_PICTURES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".pgm")


def track_silhouette(path: Path, fps: float | None, progress: Progress) -> Clip:
    if not path.is_dir():
        return contour_clip(_cut_out(footage := Footage(path, fps), progress), footage.fps, path.stem)
    return contour_clip(_masks_in(path, progress), choose_rate(path.name, fps, usual=25), path.name)


def contour_clip(masks: Iterable[Picture | None], fps: float, name: str) -> Clip:
    """Each contour is centred on its figure, which is about one unit tall."""
    rows: list[Floats | None] = []
    for mask in masks:
        if mask is None or (controls := trace(mask)) is None:
            rows.append(None)
            continue
        moments = opencv().moments(mask.astype(np.uint8), True)
        middle = np.array([moments["m10"], moments["m01"]]) / moments["m00"]
        rows.append(((controls - middle) * [1, -1] / (_HEIGHTS * np.sqrt(moments["m00"]))).ravel())
    if all(row is None for row in rows):
        raise LoomError("nobody is seen in it. Give footage, or white-on-black masks, of a whole person.")
    return tracked_clip(rows, NAMES, fps, name)


def trace(mask: Picture) -> Floats | None:
    """The control points of a mask's largest figure, in its pixels, clockwise from the top of the head."""
    cv2, mask = opencv(), mask.astype(np.uint8)
    if (area := int(mask.sum())) < 30:
        return None
    scale, (left, top, width, height) = _HEIGHT / (_HEIGHTS * np.sqrt(area)), cv2.boundingRect(mask)
    shift = 8 - scale * np.array([left - 1, top - 1])
    size = int(scale * (width + 2)) + 16, int(scale * (height + 2)) + 16
    figure = (cv2.warpAffine(255 * mask, np.column_stack([scale * np.eye(2), shift]), size) > 127).astype(np.uint8)
    crown = _crown(figure)
    figure[: max(crown[1], 0), max(crown[0] - 2, 0) : crown[0] + 3] = 0  # hands that meet above it would enclose it
    found = cv2.findContours(figure, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    if not found:
        return None
    line = max(found, key=cv2.contourArea)[::-1, 0].astype(float)
    line = np.roll(line, -int(np.linalg.norm(line - crown, axis=1).argmin()), axis=0)
    return (fit_controls(line) - shift) / scale


def _crown(figure: Picture) -> tuple[int, int]:
    """Arms are thinner than a head, and the head is over the trunk. So it is the top of what is thick, there."""
    cv2 = opencv()
    depths = cv2.distanceTransform(figure, cv2.DIST_L2, 5)
    radius = min(0.042 * _HEIGHT, 0.8 * depths.max())
    rows, columns = np.nonzero(depths >= radius)
    trunk = np.average(columns, weights=(depths[rows, columns] - radius + 1e-3) * (rows <= np.median(rows)))
    best = int((rows + 0.02 * (columns - trunk) ** 2).argmin())
    central = int((rows + (columns - trunk) ** 2).argmin())
    higher = np.nonzero(figure[: max(rows[central] - int(radius), 0)])[1] - trunk
    if (higher > 1.5 * radius).any() and (higher < -1.5 * radius).any():  # both arms are up, in thick sleeves
        best = central
    row, column = int(rows[best]), int(columns[best])
    above = np.flatnonzero(figure[:row, column] == 0)
    top = int(above[-1]) + 1 if len(above) else 0
    return column, top if row - top < 5 * radius else row - int(1.6 * radius)  # any higher is hands on the head


def _masks_in(folder: Path, progress: Progress) -> Iterator[Picture]:
    cv2, files = opencv(), [each for each in folder.iterdir() if each.suffix.lower() in _PICTURES]
    files = [each for each in files if not each.name.startswith(".")]
    if not files:
        raise LoomError("this folder holds no pictures. Give one with a numbered mask for each frame.")
    for index, file in enumerate(sorted(files, key=lambda each: ([*map(int, re.findall(r"\d+", each.stem))], each))):
        progress(index / len(files), "Tracing")
        data = np.fromfile(file, np.uint8)
        if not len(data) or (picture := cv2.imdecode(data, cv2.IMREAD_UNCHANGED)) is None:
            raise LoomError(f"{file.name} is no picture that can be read. Save it again as a PNG.")
        picture = picture.reshape(*picture.shape[:2], -1)
        grey = picture[..., 3] if picture.shape[2] == 4 and np.ptp(picture[..., 3]) else picture[..., :3].max(-1)
        mask = grey > (float(grey.min()) + float(grey.max())) / 2
        yield mask ^ (np.r_[mask[0], mask[-1], mask[:, 0], mask[:, -1]].mean() > 0.5)  # the border is background


def _cut_out(footage: Footage, progress: Progress) -> Iterator[Picture | None]:
    """One person for as long as they are followed, and then whoever is largest."""
    chosen = None
    for followers in follow_everyone(footage, progress, masks=True):
        if chosen not in followers:
            chosen = max(followers, key=lambda each: each.box[2], default=None)
        yield None if chosen is None or chosen.mask is None else chosen.mask > 0.5
