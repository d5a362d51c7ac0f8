"""Our C3D reader and writer, against ezc3d's."""

import struct
from dataclasses import replace

import ezc3d
import numpy as np
import pytest

import motionloom
from motionloom import marker_clip, marker_names, marker_points, world_points
from motionloom.body.body import study_body
from motionloom.capture.markers import as_body
from motionloom.reporting import collect_notices

POINTS = np.random.default_rng(0).integers(1, 900, (30, 4, 3)).astype(float)


def by_ezc3d(path, labels=("a", "b", "c", "d"), rate=59.94, **parameters):
    file = ezc3d.c3d()
    for name, value in {"RATE": [rate], "LABELS": labels, "UNITS": ["mm"]}.items():
        file["parameters"]["POINT"][name]["value"] = value
    for name, value in parameters.items():
        file.add_parameter("POINT", name, value)
    file["parameters"]["ANALOG"]["RATE"]["value"] = [rate * 10]
    file["parameters"]["ANALOG"]["LABELS"]["value"] = ["force", "emg"]
    file["data"]["points"] = np.concatenate([POINTS.T, np.ones((1, 4, 30))])
    file["data"]["analogs"] = np.full((1, 2, 300), 7.0)
    file.write(str(path))
    return path


def test_analog_channels_computed_outputs_and_ghosts_are_left_out(tmp_path):
    with collect_notices() as notices:
        clip = motionloom.read(by_ezc3d(tmp_path / "a.c3d", ("a", "*1", "KneeAngles", "d"), ANGLES=["KneeAngles"]))
    assert (marker_names(clip), clip.fps, clip.unit) == (("a", "d"), 59.94, "mm") and "no name" in notices[0]
    assert np.array_equal(marker_points(clip), POINTS[:, [0, 3]])


@pytest.mark.parametrize("processor", [84, 85, 86])
@pytest.mark.parametrize("scale", [-1, 0.5])
def test_every_processor_and_both_kinds_of_number_with_no_parameters(tmp_path, processor, scale):
    def floats(values):
        if processor != 85:
            return np.asarray(values, ">f4" if processor == 86 else "<f4").tobytes()
        return b"".join((own := struct.pack("<f", 4 * value))[2:] + own[:2] for value in np.ravel(values))

    def words(values):
        return np.asarray(values).astype(">i2" if processor == 86 else "<i2").tobytes()

    table = np.pad(POINTS, ((0, 0), (0, 0), (0, 1)))
    header = b"\2\x50" + words([4, 0, 1, 30, 0]) + floats([scale]) + words([3, 0]) + floats([50])
    data = floats(table) if scale < 0 else words(table / scale)
    (tmp_path / "a.c3d").write_bytes(header.ljust(512, b"\0") + bytes([1, 80, 1, processor]).ljust(512, b"\0") + data)
    clip = motionloom.read(tmp_path / "a.c3d")
    assert clip.fps == 50 and np.array_equal(marker_points(clip), POINTS)


def test_ezc3d_reads_what_we_write(tmp_path):
    motionloom.write(
        replace(marker_clip(("a", "骨", "c", "d"), POINTS, 120, unit="cm"), up_axis="Z"), tmp_path / "a.c3d"
    )
    file = ezc3d.c3d(str(tmp_path / "a.c3d"))
    said = {name: file["parameters"]["POINT"][name]["value"] for name in ("LABELS", "UNITS", "RATE", "Y_SCREEN")}
    assert said == {"LABELS": ["a", "骨", "c", "d"], "UNITS": ["cm"], "RATE": 120, "Y_SCREEN": ["+Z"]}
    assert np.array_equal(file["data"]["points"][:3].T, POINTS)


@pytest.mark.parametrize("hidden", [(), (b"ACTUAL_END",), (b"ACTUAL_END", b"LONG_FRAMES")])
def test_a_long_take_is_read_whole_wherever_its_length_is_kept(tmp_path, hidden):
    motionloom.write(
        marker_clip(("a",), np.arange(1.0, 198_004).reshape(-1, 1, 3), 100, unit="mm"), path := tmp_path / "a.c3d"
    )
    for name in hidden:
        path.write_bytes(path.read_bytes().replace(name, b"X" * len(name)))
    clip = motionloom.read(path)
    assert (len(clip), clip.channels[-1, -1]) == (66_001, 198_003)


@pytest.mark.parametrize("axis", ["Z", "Y", "-X"])
def test_a_stated_up_axis_is_believed(tmp_path, axis):
    clip = motionloom.read(by_ezc3d(tmp_path / "a.c3d", Y_SCREEN=[axis.rjust(2, "+")]))
    assert (
        study_body([as_body(clip)]).ground.up_axis == motionloom.learn(clip, "prototypes").describe()["up axis"] == axis
    )


def test_a_standing_figure_overrules_a_wrong_up_axis(routine):
    dots = marker_clip(routine.skeleton.names, world_points(routine[:300])[:, :21, [2, 0, 1]], 30)
    with collect_notices() as notices:
        assert study_body([as_body(replace(dots, up_axis="Y"))]).ground.up_axis == "Z"
    assert "says that Y is up" in notices[0]


def test_a_real_file_is_read_as_ezc3d_reads_it(data):
    clip, file = motionloom.read(path := data / "markers" / "markers_analogs.c3d"), ezc3d.c3d(str(path))
    theirs = file["data"]["points"][:3].T[
        :, [file["parameters"]["POINT"]["LABELS"]["value"].index(n) for n in marker_names(clip)]
    ]
    assert np.nanmax(np.abs(marker_points(clip) - theirs)) < 1e-3
