"""Hearing beats, bars and loudness. The drums are authored, so their true beats are known."""

import numpy as np
import pytest
import soundfile
from author_drums import DRUM_RATE, drum_loop, drums, write_wave

import motionloom
from motionloom import LoomError, Music, hear, samples

SECONDS = np.arange(10 * DRUM_RATE) / DRUM_RATE


def misses(found, true):
    return np.abs(found[:, None] - true).min(1)


@pytest.mark.parametrize(("tempo", "bar", "downbeat"), [(88, 4, 0), (96, 3, 1), (124, 4, 2), (150, 4, 3)])
def test_beats_and_bars_are_found(tempo, bar, downbeat):
    beats = np.arange(0.2, 30, 60 / tempo)
    music = hear(drums(beats, 30, bar=bar, downbeat=downbeat), DRUM_RATE)
    assert music.tempo == pytest.approx(tempo, rel=0.01) and music.bar == bar
    assert misses(beats[1:-1], music.beats).max() < 0.01
    assert round(float(music.counts(beats[downbeat + bar]))) % bar == 0


def test_a_tempo_that_drifts_is_followed_through_a_rest():
    beats = np.cumsum(60 / np.linspace(100, 135, 120))
    sound = drums(beats, beats[-1] + 0.2)
    sound[30 * DRUM_RATE : 33 * DRUM_RATE] = 0
    music = hear(sound, DRUM_RATE)
    assert misses(beats[1:-1], music.beats).max() < 0.04 and music.levels[315] < -60 < -6 < music.levels[200]


@pytest.mark.parametrize(("suffix", "rate"), [("wav", 8000), ("flac", 48_000), ("ogg", 22_050), ("mp3", 44_100)])
def test_every_format_gives_the_same_beats_even_with_one_channel_inverted(tmp_path, suffix, rate):
    sound = 0.5 * drums(beats := np.arange(0.3, 10, 0.5), 10, rate)
    soundfile.write(tmp_path / f"song.{suffix}", np.column_stack([sound, -sound]), rate)
    assert misses(beats[1:-1], motionloom.read_music(tmp_path / f"song.{suffix}").beats).max() < 0.015


@pytest.mark.parametrize(
    ("sound", "said"),
    [
        (0 * SECONDS, "silent"),
        (np.random.default_rng(0).normal(0, 0.2, len(SECONDS)), "no steady beat"),
        (0.5 * np.sin(2 * np.pi * 52 * SECONDS), "no steady beat"),
        (drums(np.sort(np.random.default_rng(1).uniform(0, 10, 20)), 10), "no steady beat"),
        (drum_loop()[:DRUM_RATE], "too short"),
        (None, "not a sound"),
    ],
)
def test_what_has_no_beat_gets_one_clear_message(model, command, tmp_path, sound, said):
    write_wave(tmp_path / "it.wav", sound) if sound is not None else (tmp_path / "it.wav").write_text("words")
    model.save(tmp_path / "m.loom")
    status, _, errors = command("generate", "m.loom", "--music", "it.wav", "-o", "out.bvh")
    assert status and errors.count("\n") == 1 and "it.wav: " in errors and said in errors
    assert not (tmp_path / "out.bvh").exists()


def test_marked_beats_are_filled_in_and_evened_out():
    true = np.arange(1, 30) * 60 / 127
    rounded = np.round(true * 24) / 24
    music = Music.of_beats(np.delete(rounded, [5, 6]), downbeats=rounded[1::3], precision=1 / 24)
    assert (music.bar, music.downbeat) == (3, 1) and np.abs(music.beats - true).mean() < 0.5 * np.abs(
        rounded - true
    ).mean()
    for beats, said in (([1], "two beats"), ([1, 9], "times a minute"), ([1, 1.5, 2, 2.1, 2.5, 3], "2.10 s")):
        with pytest.raises(LoomError, match=said):
            Music.of_beats(beats)


def test_the_shipped_drums_are_what_their_script_authors():
    assert np.abs(soundfile.read(samples.DRUMS)[0] - drum_loop()).max() < 1e-3


@pytest.mark.parametrize(("name", "tempo"), [("vibe_ace", 130), ("lets_go_fishin", 88.4)])
def test_real_recordings_keep_an_even_beat(data, name, tempo):
    music = motionloom.read_music(data / "music" / f"{name}.ogg")
    assert music.tempo == pytest.approx(tempo, rel=0.01)
    assert np.quantile(np.abs(np.diff(music.beats) - 60 / tempo), 0.9) < 0.04
