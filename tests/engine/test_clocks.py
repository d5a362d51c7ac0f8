"""A file's rate and frames, from every kind of clock."""

import numpy as np
import pytest

import motionloom
from motionloom.formats.clock import from_times, rate_of_step
from motionloom.reporting import collect_notices


def read_table(folder, heading, cells):
    (folder / "a.csv").write_text("\n".join([f"{heading},value", *(f"{cell},{n}" for n, cell in enumerate(cells))]))
    with collect_notices() as notices:
        return motionloom.read(folder / "a.csv"), " ".join(notices)


@pytest.mark.parametrize("rate", [12, 24, 25, 29.97, 30, 50, 60, 90, 100, 120, 240])
@pytest.mark.parametrize("digits", [2, 3, 6])
def test_rounded_times_give_the_rate_and_every_frame(rate, digits):
    clock = from_times((1.234 + np.arange(900) / rate).round(digits))
    assert clock.rate == rate and np.array_equal(clock.frames, np.arange(900))


@pytest.mark.parametrize("digits", [2, 6])
def test_dropped_frames_keep_their_place(digits):
    frames = np.delete(np.arange(300), [40, 41, 42, 200, 201])
    clock = from_times((frames / 60).round(digits))
    assert clock.rate == 60 and np.array_equal(clock.frames, frames)


def test_uneven_times_keep_the_length_of_the_take():
    times = np.cumsum(np.random.default_rng(0).uniform(0.02, 0.047, 2000))
    clock = from_times(times)
    assert np.abs(clock.frames / clock.rate - (times - times[0])).max() < 0.02


@pytest.mark.parametrize(
    ("step", "rate"), [(0.0333, 30), (0.033, 30), (0.0166, 60), (0.0083, 120), (0.008, 125), (0.03, 1 / 0.03)]
)
def test_a_frame_time_stands_for_a_usual_rate(step, rate):
    assert rate_of_step(step) == rate


@pytest.mark.parametrize("base", [10, 15, 24, 30, 72, 90])
def test_a_timecode_counts_to_any_number(tmp_path, base):
    clip, _ = read_table(tmp_path, "Timecode", [f"09:59:{n // base:02}:{n % base:02}" for n in range(3, 400)])
    assert (clip.fps, len(clip)) == (base, 397)


@pytest.mark.parametrize(
    ("heading", "cell", "said"),
    [
        ("t", lambda n: n / 25, ""),
        ("Time (s)", lambda n: n / 25, ""),
        ("timestamp_ms", lambda n: 1_700_000_000_000 + 40 * n, ""),
        ("Time [µs]", lambda n: 40_000 * n, ""),
        ("timestamp", lambda n: f"{1_700_000_000 + n / 25:.3f}", ""),
        ("timestamp", lambda n: 40 * n, "read as milliseconds"),
        ("time", lambda n: f"2024-05-01T12:00:{n / 25:06.3f}Z", ""),
        ("time", lambda n: "NaN" if n in (0, 7) else n / 25, ""),
    ],
)
def test_time_columns_by_their_names_and_units(tmp_path, heading, cell, said):
    clip, notices = read_table(tmp_path, heading, map(cell, range(100)))
    assert (clip.fps, clip.channel_names) == (25, ("value",)) and np.array_equal(clip.channels[:, 0], np.arange(100))
    assert said in notices if said else not notices


def test_two_clocks_that_disagree_are_named(tmp_path, files):
    clip, notices = read_table(
        tmp_path, "time,Timecode", [f"{n / 25},00:00:{n // 30:02}:{n % 30:02}" for n in range(90)]
    )
    assert clip.fps == 25 and "but 30 by its column 'Timecode'" in notices
    (tmp_path / "a.trc").write_text(
        (files / "hand.trc").read_text("utf-8").replace("100.0\t100.0", "200\t200"), "utf-8"
    )
    with collect_notices() as notices:
        assert motionloom.read(tmp_path / "a.trc").fps == 100
    assert "but 200 by its DataRate" in notices[0]


def test_an_amc_take_may_state_its_rate_and_have_a_hidden_twin(tmp_path, files):
    (tmp_path / "leg.asf").write_bytes((files / "leg.asf").read_bytes())
    (tmp_path / "._leg.asf").write_bytes(b"\0\5\x16\7")
    (tmp_path / "walk.amc").write_bytes(b":SAMPLES-PER-SECOND 60\n" + (files / "leg_01.amc").read_bytes())
    assert motionloom.read(tmp_path / "walk.amc").fps == 60
