"""Keeping time. In the authored dance a foot lands on the first three beats of each bar."""

import numpy as np
import pytest
from author_dance import TEMPO, author
from author_drums import DRUM_RATE, drums, write_wave
from performers import footfalls

import motionloom
from motionloom import LoomError, Music, hear, samples
from motionloom.reporting import collect_notices


@pytest.fixture(scope="module")
def dance():
    return motionloom.read_sample_dance()


@pytest.fixture(scope="module")
def dancer(dance):
    return motionloom.learn(dance)


def off_the_beat(clip, beats):
    """Nine in ten footfalls are within this many seconds."""
    falls = footfalls(clip)
    assert len(falls) > 0.4 * len(beats)
    return np.quantile(np.abs(falls[:, None] - np.asarray(beats)).min(1), 0.9)


def liveliness(clip, start, end):
    points = motionloom.world_points(clip[round(start * clip.fps) : round(end * clip.fps)])
    return np.linalg.norm(np.diff(points - points[:, :1], axis=0), axis=-1).mean()


def test_the_shipped_dance_is_what_its_script_authors(dance, tmp_path):
    motionloom.write(author(), tmp_path / "again.bvh")
    again = motionloom.read(tmp_path / "again.bvh")
    assert np.allclose(motionloom.world_points(dance), motionloom.world_points(again), atol=1e-3)
    assert off_the_beat(dance, np.arange(81) * 60 / TEMPO) < 0.02


def test_a_dance_has_a_tempo_and_a_workout_or_a_walk_has_none(dancer, model, walk):
    assert dancer.tempo == pytest.approx(TEMPO, rel=0.005) and model.tempo == motionloom.learn(walk).tempo == 0
    assert model.generate(5).beats == ()


def test_a_corrected_tempo_is_stored(dancer):
    assert motionloom.Model.from_bytes(dancer.with_tempo(60).to_bytes()).tempo == pytest.approx(TEMPO / 2, rel=0.005)


def test_takes_of_different_tempos_are_danced_at_one():
    made = motionloom.learn([author(104, 1), author(126, 2)]).generate(60, bpm=120, variation=1)
    assert np.allclose(made.beats, np.arange(120) / 2, atol=1e-3) and off_the_beat(made, np.arange(121) / 2) < 0.04


def test_joins_and_variation_keep_the_beat_unless_that_is_turned_off(dancer):
    beats = np.arange(200) * 60 / dancer.tempo
    kept, free = (dancer.generate(90, variation=1, keep_beat=keep) for keep in (True, False))
    assert off_the_beat(kept, beats[:168]) < 0.04 and off_the_beat(free, beats[:168]) > 0.1


def test_a_drifting_song_is_followed_with_the_hold_on_the_last_beat_of_its_bar(dancer):
    beats = np.cumsum(60 / np.linspace(100, 135, 100))
    made = dancer.generate(music=hear(drums(beats, beats[-1] + 0.2, downbeat=1), DRUM_RATE))
    assert made.seconds == pytest.approx(beats[-1] + 0.2, abs=0.05) and off_the_beat(made, [0, *beats]) < 0.04
    assert np.mean(np.abs(footfalls(made)[:, None] - beats).argmin(1) % 4 == 0) < 0.03


def test_loud_music_is_livelier_and_silence_is_calm(dancer):
    sound = drums(np.arange(0, 64, 0.5), 64) * np.repeat([0.2, 1, 0.2, 0, 1, 0.2, 1, 0.2], 8 * DRUM_RATE)
    for seed in range(2):
        made = dancer.generate(music=hear(sound, DRUM_RATE), seed=seed)
        parts = np.array([liveliness(made, 8 * part + 1.5, 8 * part + 7) for part in range(8)])
        assert parts[[1, 4, 6]].mean() > 1.3 * parts[[0, 2, 5, 7]].mean() > 4 * parts[3]


@pytest.mark.parametrize(("bpm", "said", "step"), [(58, "double time", 0.5), (220, "half time", 2)])
def test_a_far_tempo_is_halved_or_doubled_and_that_is_said(dancer, bpm, said, step):
    with collect_notices(notices := []):
        made = dancer.generate(20, bpm=bpm)
    assert said in notices[0] and off_the_beat(made, np.arange(0, 20.5, step * 60 / bpm)) < 0.04


def test_a_loop_is_whole_bars(dancer):
    with collect_notices(notices := []):
        made = dancer.generate(7, bpm=120, loop=True, closing_frame=True)
    assert len(made.beats) == 16 and len(made) == 241 and "8.00 s" in notices[0]
    assert np.allclose(np.abs((made.rotations[0, 1:] * made.rotations[-1, 1:]).sum(-1)), 1, atol=1e-4)
    assert len(dancer.generate(music=samples.DRUMS, loop=True).beats) == 16


def test_a_script_keeps_the_beat(dance):
    labels = [
        motionloom.Label("dance", "hands up", (24 + 24 * n) * 60 / TEMPO, (32 + 24 * n) * 60 / TEMPO) for n in (0, 1)
    ]
    made = motionloom.learn(dance, labels=labels).generate(script="hands up 12 s", bpm=120)
    assert [move.label for move in made.moves] == ["hands up"] and off_the_beat(made, np.arange(25) / 2) < 0.04


def test_a_walk_steps_to_a_tempo_along_a_path(walk):
    """Its heel skims the floor 80 ms before the foot is planted, which is what falls on the beat."""
    made = motionloom.learn(walk).generate(path=[[0, 0, 0], [0, 0, 12]], bpm=126, rest_at_ends=False)
    assert off_the_beat(made, made.beats) < 0.1 and motionloom.world_points(made)[-1, 0, 2] == pytest.approx(
        12, abs=0.3
    )


def test_two_beats_at_once_are_refused(dancer):
    with pytest.raises(LoomError, match="music sets the beat"):
        dancer.generate(music=Music.of_beats([0.5, 1]), bpm=100)


def test_the_command_line_dances_to_a_file(command, tmp_path):
    write_wave(tmp_path / "song.wav", drums(beats := np.arange(0.1, 12, 0.45), 12))
    assert "112 beats a minute" in command("learn", samples.DANCE, "-o", "m.loom")[1]
    assert "133" in command("info", "song.wav")[1]
    assert "133 beats a minute" in command("generate", "m.loom", "--music", "song.wav", "-o", "out.bvh")[1]
    assert off_the_beat(motionloom.read(tmp_path / "out.bvh"), beats) < 0.04
