"""Hearing a song and dancing to it, and a partner's timing. librosa's beats are compared where it is installed."""

import tempfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import soundfile
from common import report, seconds, takes
from sets import LEADER, PARTNER, salsa_paths

import motionloom


def run() -> None:
    samples, rate = soundfile.read(takes("music/vibe_ace.ogg")[0], dtype="float32")
    stored = motionloom.learn(takes("salsa/60_0[1-4].bvh"), source_fps=60).to_bytes()
    with tempfile.TemporaryDirectory() as folder:
        song = Path(folder) / "song.flac"
        soundfile.write(song, np.resize(samples.repeat(2), 360 * rate)[:, None].repeat(2, 1), 2 * rate)
        danced = seconds(lambda: motionloom.Model.from_bytes(stored).generate(music=song))
        heard, decoded = seconds(lambda: motionloom.read_music(song)), seconds(lambda: soundfile.read(song))
    report(
        "three minutes heard and danced", f"{danced:.1f} s, {heard:.1f} s to hear", f"only decoding: {decoded:.1f} s"
    )
    partners()
    if not find_spec("librosa"):
        return report("beats near librosa's", "not measured", "pip install librosa")
    librosa = import_module("librosa")
    for path in takes("music/*.ogg"):
        music, sound = motionloom.read_music(path), librosa.load(path)[0]
        for hop, start in ((512, 120), (256, 120), (512, 90), (512, 170)):
            theirs = librosa.beat.beat_track(y=sound, hop_length=hop, start_bpm=start, units="time")[1]
            ours = music.beats[(music.beats > theirs[0] - 0.07) & (music.beats < theirs[-1] + 0.07)]
            near = np.abs(ours[:, None] - theirs) < 0.07
            share = near.any(0 if len(theirs) < len(ours) else 1).mean()  # the sparser ones, for half or double time
            figure = f"{share:.0%} within 70 ms, at {music.tempo:.0f}"
            report(f"{path.stem}, hop {hop}, start_bpm {start}", figure, f"librosa: {60 / np.diff(theirs).mean():.0f}")


def partners() -> None:
    """How closely the bounce of a made partner follows the real one's, in time."""
    paths = [salsa_paths(dancer, unseen=False) for dancer in (LEADER, PARTNER)]
    duet = motionloom.learn_duet(*paths, source_fps=60)
    leader, real = (motionloom.read(takes(f"salsa/{who}_05.bvh")[0], 60) for who in (60, 61))
    for name, window in (("whole take", None), ("live", 10)):
        made, true = (
            np.gradient(motionloom.world_points(each)[:, 0, 1]) for each in (duet.react(leader, window), real)
        )
        count, lags = min(len(made), len(true)), np.arange(-20, 21)
        likeness = [np.corrcoef(np.roll(made[:count], -lag), true[:count])[0, 1] for lag in lags]
        figure = f"correlation {max(likeness):.2f}, {lags[np.argmax(likeness)] / 60 * 1e3:.0f} ms late"
        report(f"a partner's bounce, {name}", figure, f"a quarter of a second off: {likeness[35]:.2f}")
