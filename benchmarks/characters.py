"""What each kind of evidence, and the mesh, adds on real characters.

python tools/with_addon.py benchmarks/characters.py
"""

import tomllib
from collections import Counter
from dataclasses import replace
from importlib import import_module
from typing import Any

import bpy
import numpy as np
from common import report, takes

blender: Any = bpy  # the stubs do not know an importer's operators
LIMBS = {"left_leg": ("lfemur", "ltibia", "lfoot"), "right_arm": ("rhumerus", "rradius")}


def module(name: str) -> Any:
    return import_module(f"bl_ext.user_default.motionloom.{name}")


def without(target: Any, *evidence: str) -> Any:
    skeleton, stand = target.sample.skeleton, target.stand
    names = tuple(f"b{joint}" for joint in range(len(skeleton))) if "names" in evidence else skeleton.names
    skeleton = replace(skeleton, names=names, skin=None if "mesh" in evidence else skeleton.skin)
    neutral, rest, sample = (replace(clip, skeleton=skeleton) for clip in (stand.neutral, stand.rest, target.sample))
    sample = neutral if "actions" in evidence else sample
    return replace(target, sample=sample, stand=replace(stand, neutral=neutral, rest=rest))


def is_found(target: Any, walk: Any, listed: dict, names: tuple[str, ...]) -> bool:
    try:
        matched = target.plan(walk).matched
    except module("engine").LoomError:
        return False
    pairs = (pair for limb, joints in LIMBS.items() for pair in zip(listed[limb], joints, strict=False))
    return all(matched.get(names.index(bone)) == walk.skeleton.index(joint) for bone, joint in pairs)


def sinking(target: Any, clip: Any, feet: list[str]) -> float:
    """How far the feet's skin goes under the height that it is lowest at in most frames, in hundredths of a leg."""
    skeleton = target.sample.skeleton
    turns, points = module("engine.motion.kinematics").world_transforms(clip)
    own = np.isin(skeleton.skin.joints, [joint for foot in feet for joint in skeleton.subtree(skeleton.index(foot[2]))])
    joints = skeleton.skin.joints[own]
    levers = skeleton.skin.points[own] - skeleton.rest_points[joints]
    lowest = ((points[:, joints] + np.einsum("fpij,pj->fpi", turns[:, joints], levers)) @ target.stand.up).min(1)
    leg = np.linalg.norm(np.diff(skeleton.rest_points[[skeleton.index(bone) for bone in feet[0]]], axis=0), axis=1)
    return float(100 * (np.median(lowest) - lowest.min()) / leg.sum())


def main() -> None:
    listing, walk = takes("characters/characters.toml")[0], module("engine").read(takes("locomotion/16_15.amc")[0])
    trials = [(), ("names",), ("mesh",), ("actions",), ("names", "mesh"), ("names", "mesh", "actions")]
    found, sunk, count = Counter(), [], 0
    for name, listed in tomllib.loads(listing.read_text("utf-8")).items():
        if "left_leg" not in listed:
            continue
        bpy.ops.wm.read_homefile(use_empty=True)
        getattr(blender.ops.import_scene, "fbx" if name.endswith("fbx") else "gltf")(
            filepath=str(listing.parent / name)
        )
        target, count = (
            module("addon.takes.properties").target_with_takes(bpy.data.objects[listed["armature"]]),
            count + 1,
        )
        names = target.sample.skeleton.names
        found.update(trial for trial in trials if is_found(without(target, *trial), walk, listed, names))
        if target.sample.skeleton.skin:
            clips = (each.plan(walk).apply(walk) for each in (target, without(target, "mesh")))
            sunk.append([sinking(target, clip, [listed["left_leg"], listed["right_leg"]]) for clip in clips])
    for trial in trials[1:]:
        report(f"bodies found with no {', '.join(trial)}", f"{found[trial]} of {count}", f"with all: {found[()]}")
    ours, plain = (f"median {np.median(column):.1f}, worst {column.max():.1f}" for column in np.transpose(sunk))
    report("soles' sinking, in hundredths of a leg", ours, f"with no mesh: {plain}")


if __name__ == "__main__":
    with module("engine.reporting").collect_notices():
        main()
