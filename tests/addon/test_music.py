"""Dancing to sounds, strips and markers."""

import json
import sys

import bpy
import numpy as np
import pytest
from author_drums import drums, write_wave
from blender import heads, module, refused

ops = bpy.ops.motionloom
with_sound = pytest.mark.skipif(not bpy.app.build_options.audaspace, reason="this build of Blender has no sound")
BEATS = 0.3 + np.arange(24) * 60 / 132


@pytest.fixture
def dancer(scene):
    ops.load_sample_dance()
    ops.learn()
    return bpy.context.object


@pytest.fixture
def song(tmp_path):
    return str(write_wave(tmp_path / "song.wav", drums(BEATS, 11)))


def strips(scene):
    editor = scene.sequence_editor
    return editor.strips if hasattr(editor, "strips") else editor.sequences


def off_the_beat(rig, beats):
    """The seconds by which the hips' lowest moments miss their place in the authored dance, just after the beat."""
    scene = bpy.context.scene
    frames = np.arange(round(beats[1] * 30), round(beats[-2] * 30))
    heights = heads(rig, scene.frame_start + frames, ["Hips"])[:, 0, 2]
    counts = np.interp(frames / 30, beats, np.arange(len(beats)))
    wave = np.mean((heights.mean() - heights) * np.exp(2j * np.pi * (counts - 0.15)))
    assert abs(wave) > 0.003
    return abs(np.angle(wave)) / (2 * np.pi) * np.diff(beats).mean()


@with_sound
def test_a_file_is_danced_to_for_its_length_and_plays_with_the_result(dancer, scene, song):
    scene.frame_start = 20
    for seed in (1, 2):
        ops.generate(music=song, set_range=True, seed=seed)
    assert off_the_beat(dancer, BEATS) < 0.04 and scene.frame_end == 20 + 329 and scene.sync_mode == "AUDIO_SYNC"
    assert [strip.name for strip in strips(scene)] == ["drums", "song"]
    assert json.loads(dancer.animation_data.action.motionloom_recipe.settings)["music"] == song


@with_sound
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_strip_is_heard_where_blender_plays_it(dancer, scene, song, engine, tmp_path):
    strips(scene)["drums"].mute, scene.frame_end = True, 330
    strip = strips(scene).new_sound("late", song, 3, 23)
    strip.animation_offset_start, strip.frame_offset_start, strip.frame_offset_end, strip.sound_offset = 5, 9, 30, 0.1
    strip.sound.pack()
    (tmp_path / "song.wav").unlink()
    ops.mark_beats(sound_strip="late")
    marked = (np.array(sorted(marker.frame for marker in scene.timeline_markers)) - 1) / 30
    bpy.ops.sound.mixdown(filepath=str(tmp_path / "mix.wav"), container="WAV", codec="PCM")
    ops.mark_beats(clear=True)
    ops.mark_beats(music=str(tmp_path / "mix.wav"))
    mixed = (np.array([marker.frame for marker in scene.timeline_markers]) - 1) / 30
    assert len(marked) == 21 and np.abs(marked[:, None] - mixed).min(1).mean() < 0.01
    ops.generate(sound_strip="late")
    assert off_the_beat(dancer, marked) < 0.04


@with_sound
def test_marked_beats_can_be_mended_and_are_never_replaced(dancer, scene, song):
    scene.timeline_markers.new("shot 2", frame=17)
    ops.mark_beats(music=song)
    assert scene.timeline_markers.keys()[:6] == ["shot 2", "Bar 1", "Beat", "Beat", "Beat", "Bar 2"]
    refused(ops.mark_beats, "already marked", music=song)
    for marker in scene.timeline_markers[1:]:
        marker.frame += 6
    ops.generate(music=song, beat_markers=True)
    assert off_the_beat(dancer, BEATS + 0.2) < 0.04 and dancer.animation_data.action.frame_range[1] == 330
    ops.mark_beats(clear=True)
    assert scene.timeline_markers.keys() == ["shot 2"]


def test_a_crowd_dances_different_moves_to_tapped_markers(dancer, scene):
    refused(ops.generate, "No beats are marked", beat_markers=True)
    for time in np.delete(BEATS, 7):
        scene.timeline_markers.new(f"F_{round(30 * time) + 1}", frame=round(30 * time) + 1)
    scene.collection.objects.link(other := dancer.copy())
    other.select_set(True)
    ops.generate(beat_markers=True, crowd=True)
    assert max(off_the_beat(rig, BEATS) for rig in (dancer, other)) < 0.04
    hands = [heads(rig, range(1, 300, 10), ["LeftHand"])[..., 2] for rig in (dancer, other)]
    assert np.abs(hands[0] - hands[1]).max() > 0.2


def test_a_tempo_is_set_and_the_takes_own_corrected(dancer, scene):
    ops.generate(bpm=132, seconds=10)
    assert off_the_beat(dancer, BEATS[:21] - 0.3) < 0.04
    ops.scale_tempo(factor=2)
    assert scene.motionloom_models.active.facts()["tempo"] == "224"
    refused(ops.scale_tempo, "dance: ", factor=2)


def test_takes_with_no_beat_have_no_tempo_to_correct(learned):
    refused(ops.scale_tempo, "no steady beat")


@with_sound
def test_what_cannot_be_danced_to_is_refused_and_leaves_no_strip(dancer, scene, tmp_path):
    (tmp_path / "words.mp3").write_text("no sound")
    write_wave(tmp_path / "silence.wav", np.zeros(80_000))
    refused(ops.generate, "words.mp3: it is not a sound", music=str(tmp_path / "words.mp3"))
    refused(ops.generate, "silence.wav: it is silent", music=str(tmp_path / "silence.wav"))
    refused(ops.generate, "gone.wav", music=str(tmp_path / "gone.wav"))
    refused(ops.generate, "no sound strip called", sound_strip="other")
    if bpy.app.version >= (5, 0, 0):  # earlier ones crash when a script adds a strip's first retiming key
        strips(scene)["drums"].retiming_keys.add(timeline_frame=100)
        refused(ops.generate, "speed was changed", sound_strip="drums")
    assert len(strips(scene)) == 1


@with_sound
def test_the_button_dances_in_the_child_process(dancer, scene, window):
    window.press(ops.generate, sound_strip="drums")
    assert window.finish() == {"FINISHED"}
    assert off_the_beat(dancer, np.arange(16) * 60 / 124) < 0.04


@with_sound
def test_a_blender_with_no_sound_module_still_hears_wav_files(engine, monkeypatch, tmp_path):
    sounds, drums = module("addon.assets.sounds"), module("engine.samples").DRUMS
    whole = sounds.decode(drums)
    monkeypatch.setitem(sys.modules, "aud", None)
    samples, rate = sounds.decode(drums)
    assert rate == whole[1] and np.allclose(samples, whole[0], atol=0.01)
    (tmp_path / "song.ogg").write_bytes(b"OggS" + bytes(99))
    refused(ops.mark_beats, "only to WAV", music=str(tmp_path / "song.ogg"))
