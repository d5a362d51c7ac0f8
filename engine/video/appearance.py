"""A face's shape and shape-free texture in one linear model (Bettinger and Cootes, section 3.1, equation 1)."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError, blaming
from ..formats import files, loom
from ..formats.records import from_record, to_record
from ..maths.pca import Pca, fit_pca
from ..motion.clip import Clip
from ..reporting import Progress, no_progress
from .extra import opencv
from .footage import Picture

TEXTURE_SIDE, _PICTURE_SIDE = 96, 256
_ENERGY, _MOST_FRAMES = 0.995, 300


def aligned(shape: Floats, onto: Floats) -> Floats:
    """A (points, 2) shape, moved, turned and scaled to lie on another."""
    own, other = ((each - each.mean(0)) @ [1, 1j] for each in (shape, onto))
    own = own * np.vdot(own, other) / np.vdot(own, own)
    return np.column_stack([np.real(own), np.imag(own)]) + onto.mean(0)


class Mesh:
    """Triangles over a reference shape, which lies in the texture's square."""

    def __init__(self, reference: Floats) -> None:
        from scipy.spatial import Delaunay

        self.reference, triangulation = reference, Delaunay(reference)
        self.triangles = triangulation.simplices
        pixels = np.mgrid[:TEXTURE_SIDE, :TEXTURE_SIDE][::-1].reshape(2, -1).T
        owners = triangulation.find_simplex(pixels)
        self.inside = np.flatnonzero(owners >= 0)
        owners, pixels = owners[self.inside], pixels[self.inside]
        shares = np.einsum(
            "pij,pj->pi", triangulation.transform[owners, :2], pixels - triangulation.transform[owners, 2]
        )
        self._corners, self._shares = self.triangles[owners], np.column_stack([shares, 1 - shares.sum(1)])

    @classmethod
    def around(cls, shape: Floats) -> "Mesh":
        middle = (shape.min(0) + shape.max(0)) / 2
        return cls((shape - middle) * (TEXTURE_SIDE - 3) / np.ptp(shape, axis=0).max() + (TEXTURE_SIDE - 1) / 2)

    def texture(self, frame: Picture, shape: Floats) -> Picture:
        """The colours under a shape, as if it were the reference."""
        cv2, scale = opencv(), min(1.5 * TEXTURE_SIDE / np.ptp(shape, axis=0).max(), 1)
        frame = cv2.resize(frame, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)  # or fine detail would alias
        places = np.einsum("pc,pci->pi", self._shares, (shape[self._corners] + 0.5) * scale - 0.5).astype(np.float32)
        return cv2.remap(frame, places[None], None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE).ravel()

    def picture(self, texture: Floats, shape: Floats) -> Picture:
        """The other way: a texture stretched over a shape, on black."""
        cv2, flat = opencv(), np.zeros((TEXTURE_SIDE**2, 3), np.uint8)
        flat[self.inside] = texture.reshape(-1, 3).clip(0, 255)
        corners = ((shape - TEXTURE_SIDE / 2) * 0.85 * _PICTURE_SIDE / TEXTURE_SIDE + _PICTURE_SIDE / 2)[self.triangles]
        owners = np.full((_PICTURE_SIDE, _PICTURE_SIDE), -1, np.int32)
        for index, triangle in enumerate((16 * corners).round().astype(np.int32)):
            cv2.fillConvexPoly(owners, triangle, index, shift=4)
        maps = np.linalg.pinv(np.dstack([corners, np.ones(corners.shape[:2])])) @ self.reference[self.triangles]
        pixels = np.dstack([*np.mgrid[:_PICTURE_SIDE, :_PICTURE_SIDE][::-1], np.ones(owners.shape)])
        bounds = self.reference[self.triangles].min(1)[owners], self.reference[self.triangles].max(1)[owners]
        places = np.einsum("yxi,yxij->yxj", pixels, maps[owners]).clip(*bounds).astype(np.float32)
        places[owners < 0] = -9
        return cv2.remap(flat.reshape(TEXTURE_SIDE, TEXTURE_SIDE, 3), places, None, cv2.INTER_LINEAR)


@dataclass(frozen=True, eq=False)
class Appearance:
    reference: Floats
    shape: Pca
    texture: Pca
    weight: float  # gives the shape as much variance as the texture
    combined: Pca

    @classmethod
    def fit(cls, reference: Floats, shapes: list[Floats], textures: list[Picture]) -> "Appearance":
        step = -(-len(shapes) // _MOST_FRAMES)
        rows = _flat_shapes(shapes[::step], reference), np.array(textures[::step], np.float32)
        shape, texture = (fit_pca(each, _ENERGY) for each in rows)
        if not len(shape.spreads) or not len(texture.spreads):
            raise LoomError("the face in it never moves. Give a longer video.")
        weight = float(np.linalg.norm(texture.spreads) / np.linalg.norm(shape.spreads))
        both = np.hstack([weight * shape.project(rows[0]), texture.project(rows[1])])
        texture = Pca(texture.mean, texture.axes.astype(np.float32), texture.spreads)
        return cls(reference, shape, texture, weight, fit_pca(both, _ENERGY))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(f"appearance {number + 1}" for number in range(len(self.combined.spreads)))

    def parameters(self, shape: Floats, texture: Picture) -> Floats:
        """In standard deviations of the first."""
        own = self.weight * self.shape.project(_flat_shapes([shape], self.reference)[0])
        return self.combined.project(np.r_[own, self.texture.project(texture)]) / self.combined.spreads[0]

    def rebuild(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The shape and the texture."""
        own, colours = np.split(self.combined.rebuild(parameters * self.combined.spreads[0]), [len(self.shape.spreads)])
        return self.shape.rebuild(own / self.weight).reshape(-1, 2), self.texture.rebuild(colours)

    def render(self, clip: Clip, progress: Progress = no_progress) -> Iterator[Picture]:
        if clip.channel_names != self.names:
            raise LoomError(f"{clip.name} is not of this face. Give its own track, or a result of a model of that.")
        mesh = Mesh(self.reference)
        for frame, parameters in enumerate(clip.channels):
            progress(frame / len(clip), "Rendering")
            shape, texture = self.rebuild(parameters)
            yield mesh.picture(texture, shape)

    def save(self, path: Path) -> None:
        with blaming(path):
            files.write_bytes(path, loom.pack({"kind": "appearance", "model": to_record(self)}))

    @classmethod
    def load(cls, path: Path) -> "Appearance":
        with blaming(path):
            content = loom.unpack(files.read_bytes(path))
            if not isinstance(content, dict) or content.get("kind") != "appearance":
                raise LoomError("it is no face's appearance. Give the .appearance file that `track` wrote.")
            return from_record(cls, content.get("model"))


def _flat_shapes(shapes: list[Floats], reference: Floats) -> Floats:
    return np.array([aligned(shape, reference).ravel() for shape in shapes])
