"""Track the people, a silhouette or a face in a video. It needs the video extra."""

import argparse
from pathlib import Path

from ..errors import LoomError, blaming
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("video", type=Path, metavar="VIDEO", help="a video or, for a silhouette, a folder of masks")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="TRACKS", help="the .json to write")
    parser.add_argument("--what", choices=("body", "silhouette", "face"), default="body", help="default: body")
    parser.add_argument("--preview", type=Path, metavar="MP4", help="body: also draw the tracks over the frames")
    parser.add_argument("--source-fps", type=float, metavar="N", help="the video's true rate, over the file's")


def run(options: argparse.Namespace) -> None:
    from ..motion.clip import check_rate
    from ..video.extra import quietly
    from ..video.footage import check_footage_name

    if options.output.suffix.lower() != ".json":
        raise LoomError(f"{options.output}: tracks are written as JSON. End the name in .json.")
    if options.preview:
        check_footage_name(options.preview)
        common.refuse_to_replace(options.preview, [options.video])
    check_rate(options.source_fps or 30)
    with quietly():
        said = _bodies(options) if options.what == "body" else _channels(options)
    print(f"{options.output}: {said}")


def _bodies(options: argparse.Namespace) -> str:
    from ..formats.keypoints import write_tracks
    from ..video.bodies import track_bodies
    from ..video.footage import Footage, write_footage
    from ..video.overlay import overlaid

    with common.progress_bar() as progress:
        with blaming(options.video):
            tracks = track_bodies(footage := Footage(options.video, options.source_fps), progress)
        write_tracks(tracks, options.output)
        if options.preview:
            write_footage(overlaid(footage, tracks, progress), footage.fps, options.preview)
    lines = (f"person {number}: {words}" for number, words in enumerate(tracks.descriptions, 1))
    return "\n".join([f"{tracks.frames} frames", *lines])


def _channels(options: argparse.Namespace) -> str:
    from ..api.takes import write
    from ..video.faces import appearance_path, track_face
    from ..video.silhouettes import track_silhouette

    if options.preview:
        raise LoomError("--preview draws bodies. For a silhouette use `preview`, and for a face `render`.")
    with common.progress_bar() as progress, blaming(options.video):
        if options.what == "face":
            clip, appearance = track_face(options.video, options.source_fps, progress)
            appearance.save(appearance_path(options.output))
        else:
            clip = track_silhouette(options.video, options.source_fps, progress)
    write(clip, options.output)
    return f"{len(clip)} frames of {len(clip.channel_names)} channels"
