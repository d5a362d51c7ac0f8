"""SMPL, SMPL-H and SMPL-X motion as .npz, as AMASS and video-to-motion tools write it. No body model is needed."""

import io
import math
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.skeleton import Skeleton
from ..reporting import notice
from .clock import choose_rate
from .files import opened
from .gaps import bridge_joints
from .smpl_skeleton import BODY, SMPL, SMPL_H, SMPL_X, STANDING_PELVIS, smpl_skeleton
from .text import LARGEST_NUMBER

_WHOLE, _ROOT = ("poses", "pose", "fullpose", "smpl_poses"), ("root_orient", "global_orient")
_TRAVEL = ("trans", "transl", "smpl_trans", "translation")
_RATES = ("mocap_framerate", "mocap_frame_rate", "fps", "frame_rate", "framerate")
# The parts that a pose may be given in: each one's names, its first joint, and how many joints it may have.
_PARTS = (
    (("pose_body", "body_pose"), "left_hip", (BODY - 1, SMPL - 1)),
    (("pose_jaw", "jaw_pose"), "jaw", (1,)),
    (("pose_eye",), "left_eye", (2,)),
    (("leye_pose",), "left_eye", (1,)),
    (("reye_pose",), "right_eye", (1,)),
    (("pose_hand",), "left_index1", (30,)),
    (("left_hand_pose",), "left_index1", (15,)),
    (("right_hand_pose",), "right_index1", (15,)),
)


class _Archive:
    """Only the arrays that are asked for are unpacked, and never one that holds Python objects."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def array(self, names: tuple[str, ...]) -> Floats | None:
        member = next((own for name in names if (own := f"{name}.npy") in self._archive.namelist()), None)
        if member is None:
            return None
        with self._archive.open(member) as stream:
            old = np.lib.format.read_magic(stream) == (1, 0)
            header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            shape, by_column, kind = header(stream)
            if kind.kind not in "iuf":
                raise LoomError(
                    f"its {member[:-4]} is no array of numbers, and a pickle is never run. Save it as plain arrays."
                )
            frames = next((size for size in shape if size != 1), 1)
            limits.check_joints(joints := math.prod(shape) // max(frames, 1) // (9 if shape[-2:] == (3, 3) else 3))
            limits.check_frames(frames, max(joints, SMPL))
            data = stream.read(math.prod(shape) * kind.itemsize)
        values = np.frombuffer(data, kind).reshape(shape, order="F" if by_column else "C").astype(float)
        return np.where(np.abs(values) < LARGEST_NUMBER, values, np.nan)


def read(path: Path, fps: float | None = None) -> Clip:
    with opened(path) as file, np.errstate(all="ignore"):
        try:
            with zipfile.ZipFile(file) as packed:
                archive = _Archive(packed)
                turns, travel, rate = (
                    _turns(archive, path.name),
                    archive.array(_TRAVEL),
                    None if fps else archive.array(_RATES),
                )
        except (LoomError, MemoryError):
            raise
        except Exception as error:  # zipfile, its codecs and numpy's header parser each have errors of their own
            raise LoomError("it is damaged, or no .npz archive. Export or copy it again.") from error
    skeleton = smpl_skeleton(turns.shape[1])
    translations = np.tile(skeleton.offsets, (len(turns), 1, 1))
    if travel is None:
        notice(f"{path.name}: it has no trans, so its pelvis stays in one place. Clean Up can add travel to a walk.")
    elif travel.size not in (3, 3 * len(turns)):
        raise LoomError(f"its trans does not give a place for each of its {len(turns)} poses. Export it again.")
    else:
        translations[:, 0] += travel.reshape(-1, 3)
    stated = round(float(rate.flat[0]), 4) if rate is not None and rate.size else None
    return bridge_joints(
        Clip(choose_rate(path.name, fps, ("", stated)), skeleton, turns, translations, name=path.stem, unit="m")
    )


def _turns(archive: _Archive, file_name: str) -> Floats:
    """(frames, joints, 4) for the smallest of the three models that has every joint that is given."""
    if (whole := archive.array(_WHOLE)) is not None:
        turns = _as_turns(whole, (BODY, SMPL, SMPL_H, SMPL_X))
        if turns is None:
            raise LoomError(f"its poses have the shape {whole.shape}. Give one person's, with 22, 24, 52 or 55 joints.")
        return np.concatenate([turns, np.tile(rotations.IDENTITY, (len(turns), max(SMPL - turns.shape[1], 0), 1))], 1)
    root = archive.array(_ROOT)
    parts = {"pelvis": None if root is None else _as_turns(root, (1,))}
    for names, first, counts in _PARTS:
        if (values := archive.array(names)) is not None and (turns := _as_turns(values, counts)) is not None:
            parts[first] = turns
        elif values is not None:
            notice(f"{file_name}: its {names[0]} is not a rotation for each joint, and was left out.")
    given = {first: turns for first, turns in parts.items() if turns is not None}
    if not {"pelvis", "left_hip"} <= set(given) or len({len(turns) for turns in given.values()}) > 1:
        raise LoomError("it holds no SMPL motion. Give it poses, or root_orient and pose_body for the same frames.")
    names = next(own for size in (SMPL, SMPL_H, SMPL_X) if set(given) <= set(own := smpl_skeleton(size).names))
    turns = np.tile(rotations.IDENTITY, (len(given["pelvis"]), len(names), 1))
    for first, own in given.items():
        own = own[:, : BODY - 1] if first == "left_hip" and len(names) != SMPL else own
        turns[:, names.index(first) : names.index(first) + own.shape[1]] = own
    return turns


def _as_turns(given: Floats, counts: tuple[int, ...]) -> Floats | None:
    """From rotation vectors or matrices, flat or not, with or without a leading axis for the one person."""
    for values in (given, given[0]) if given.ndim > 2 and len(given) == 1 else (given,):
        if values.ndim < 2 or not len(values):
            continue
        if values.ndim > 2 and values.shape[-2:] == (3, 3) and values[0].size // 9 in counts:
            return rotations.from_matrix(values.reshape(len(values), -1, 3, 3))
        if values.ndim < 4 and values[0].size / 3 in counts:
            vectors = values.reshape(len(values), -1, 3)
            return rotations.about(rotations.normalise(vectors), rotations.length(vectors))
    return None


def target_for(clip: Clip) -> Skeleton | None:
    """The skeleton, standing on the floor, that a clip must be put on before it is written. None if it has one."""
    own = clip.skeleton
    if own is None or (len(own) in (SMPL, SMPL_H, SMPL_X) and own.same_as(smpl_skeleton(len(own)))):
        return None
    skeleton = smpl_skeleton(SMPL_H)
    return replace(skeleton, offsets=np.vstack([STANDING_PELVIS, skeleton.offsets[1:]]))


def encode(clip: Clip) -> bytes:
    if clip.skeleton is None:
        raise LoomError("SMPL motion is a skeleton's, and this clip has none. End the name in .trc or .csv.")
    turns = clip.rotations * np.where(clip.rotations[..., 3:] < 0, -1, 1)
    halves = np.arctan2(rotations.length(turns[..., :3]), turns[..., 3])[..., None]
    poses = (2 * turns[..., :3] / np.sinc(halves / np.pi)).reshape(len(clip), -1)
    arrays = {
        "poses": poses,
        "trans": clip.translations[:, 0] - smpl_skeleton(len(clip.skeleton)).offsets[0],
        "mocap_framerate": np.array(float(clip.fps)),
        "mocap_frame_rate": np.array(float(clip.fps)),
        "gender": np.array("neutral"),
        "betas": np.zeros(10 if len(clip.skeleton) == SMPL else 16),
    }
    if len(clip.skeleton) == SMPL_X:  # tools for that model read the parts
        names = ("root_orient", "pose_body", "pose_jaw", "pose_eye", "pose_hand")
        arrays |= dict(zip(names, np.split(poses, [3, 66, 69, 75], axis=1), strict=True))
    np.savez_compressed(packed := io.BytesIO(), **arrays)  # pyright: ignore[reportArgumentType]
    return packed.getvalue()
