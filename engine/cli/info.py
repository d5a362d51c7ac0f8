"""Say what a take holds, who is in some tracks, what beat some music has, or what a model learned."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from ..api.formats import SOUND_SUFFIXES
from ..errors import LoomError
from . import common

if TYPE_CHECKING:
    from ..motion.clip import Clip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a take, 2D tracks, music, or a .loom file")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="",
        metavar="PICTURE",
        help="draw a model's behaviour graph and memory lengths (default: a .png beside the model)",
    )
    parser.add_argument("--json", action="store_true", help="print the facts as JSON")
    parser.add_argument("--save-map", type=Path, metavar="CSV", help="with --onto: save the bone map, to edit it")
    common.add_take_options(parser)
    common.add_retarget_options(parser)


def run(options: argparse.Namespace) -> None:
    if options.onto is None and (options.save_map or options.map or options.map_file):
        raise LoomError("a bone map is between two skeletons. Give --onto too.")
    kinds = {".loom": _model_facts} | dict.fromkeys(SOUND_SUFFIXES, _music_facts)
    facts = kinds.get(options.file.suffix.lower(), _take_facts)(options)
    if options.json:
        print(json.dumps(facts, indent=2))
        return
    for name, value in facts.items():
        print(f"{name:<19} {value:.5g}" if isinstance(value, float) else f"{name:<19} {value}")


def _model_facts(options: argparse.Namespace) -> dict[str, str | int | float]:
    from ..api import Model, load
    from ..plots.model_plot import plot_model

    if options.plot is None and options.onto is None:
        return load(options.file).describe()
    model = Model.load(options.file)
    facts = model.describe() | _map(options, model.learned.database.sample)
    if options.plot is None:
        return facts
    picture = Path(options.plot or options.file.with_suffix(".png"))
    plot_model(model.learned, model.method, picture)
    return facts | {"plot": str(picture)}


def _music_facts(options: argparse.Namespace) -> dict[str, str | int | float]:
    from ..formats.sounds import decode, read_music

    if options.plot is not None or options.onto:
        raise LoomError(f"{options.file}: music has no plot and no skeleton. Leave out those options.")
    music = read_music(options.file, options.decoder or decode)
    facts = {"seconds": music.seconds, "tempo": music.tempo, "beats": len(music.beats), "beats in a bar": music.bar}
    return facts | {"first downbeat": float(music.beats[music.downbeat])}


def _take_facts(options: argparse.Namespace) -> dict[str, str | int | float]:
    from ..body.body import study_body
    from ..capture.markers import as_body, marker_names
    from ..formats.keypoints import is_tracks, read_tracks
    from ..models.database import attach_takes

    if options.plot is not None:
        raise LoomError(f"{options.file}: --plot draws models. For a take, use `motionloom preview`.")
    if is_tracks(options.file):
        tracks = read_tracks(options.file, options.source_fps)
        people = {f"person {number}": words for number, words in enumerate(tracks.descriptions, 1)}
        return {"frames": tracks.frames, "fps": tracks.fps, **people}
    clip = common.read_take(options.file, options)
    facts = {"frames": len(clip), "fps": clip.fps, "seconds": clip.seconds}
    if as_body(clip).skeleton is None:
        lost = sum(stop - start for start, stop in clip.lost) / clip.fps
        return facts | {"channels": len(clip.channel_names), "seconds lost": lost}
    body = study_body(attach_takes([as_body(clip)]))
    names = body.skeleton.names
    stature = {"up axis": body.ground.up_axis, "size": body.size}
    if markers := marker_names(clip):
        return facts | {"markers": len(markers), "unit": clip.unit or "not stated"} | stature
    legs = ", ".join(names[leg.hip] for leg in body.legs) or "none"
    return facts | {"joints": len(names)} | stature | {"pelvis": names[body.pelvis], "legs": legs} | _map(options, clip)


def _map(options: argparse.Namespace, sample: "Clip") -> dict[str, str]:
    from ..formats.bone_maps import write_bone_map

    if (fit := common.plan_onto(options, sample)) is None:
        return {}
    pairs = {fit.target.names[own]: fit.source.names[other] for own, other in fit.matched.items()}
    if options.save_map:
        common.refuse_to_replace(options.save_map, [options.file, options.onto])
        write_bone_map(dict.fromkeys(fit.target.names, "") | pairs, options.save_map)
    return {f"{bone}=": joint for bone, joint in pairs.items()} | (
        {"doubts": "; ".join(fit.doubts)} if fit.doubts else {}
    )
