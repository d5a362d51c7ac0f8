"""A method, a format and a setting are each added in one place, and a field is renamed in one."""

import argparse
import dataclasses
import sys
import types
import typing

import numpy as np
import pytest

import motionloom
from motionloom import Clip, LoomError
from motionloom.cli.common import add_settings, chosen_settings
from motionloom.formats.records import from_record, to_record
from motionloom.formats.stored_fields import STORED_FIELDS
from motionloom.formats.table import FORMATS, Format
from motionloom.models.behaviour import BehaviourModel
from motionloom.models.methods import METHODS, Method
from motionloom.models.setting_rules import Settings, number, rules_of
from motionloom.models.settings import GenerateSettings, LearnSettings
from motionloom.postprocess.inertialization import Piece
from motionloom.video.appearance import Appearance


def add_module(monkeypatch, name, **contents):
    module = types.ModuleType(name)
    vars(module).update(contents)
    monkeypatch.setitem(sys.modules, name, module)


def test_a_format_in_the_table_is_read_written_and_in_the_help(monkeypatch, command, tmp_path):
    def read(path, fps):
        return Clip(fps or 30, channel_names=("a",), channels=np.loadtxt(path)[:, None])

    def encode(clip):
        return "\n".join(map(str, clip.channels[:, 0])).encode()

    add_module(monkeypatch, "motionloom.formats.column", read=read, encode=encode)
    monkeypatch.setitem(FORMATS, ".col", Format("column", "channels"))
    (tmp_path / "in.col").write_text("1\n2\n4\n")
    assert command("convert", "in.col", "out.col")[0] == 0
    assert motionloom.read(tmp_path / "out.col").channels.ravel().tolist() == [1, 2, 4]
    assert command("convert", "--help")[1].count(".col") == 2
    with pytest.raises(LoomError, match=r"\.col file"):
        motionloom.read(tmp_path / "in.unknown")


@dataclasses.dataclass(frozen=True, eq=False)
class Replay(BehaviourModel):
    def findings(self):
        return {"frames": len(self.database)}

    def perform(self, rng, settings, after=None, state=None):
        while True:
            yield Piece(self.database.poses, self.database.features[1], self.database.features[-2], 0)


def test_a_method_needs_no_grammar(monkeypatch, routine):
    add_module(monkeypatch, "motionloom.models.replay", Replay=Replay, learn=lambda database, *_: Replay(database))
    monkeypatch.setitem(METHODS, "replay", Method("Replay", "", "replay.Replay", "replay.learn"))
    monkeypatch.setitem(rules_of(LearnSettings)[0][2].choices, "replay", ("Replay", ""))  # it was listed at import
    model = motionloom.Model.from_bytes(motionloom.learn(routine[:300], "replay").to_bytes())
    assert isinstance(model.learned, Replay) and len(model.spans()) == 1
    made = model.generate(2, plant_feet=False)
    assert np.allclose(*(motionloom.world_points(clip)[:, 0, 1] for clip in (made, routine[1:61])), atol=0.1)
    assert len(model.predict(routine[:100], 12)) == 360
    assert len(model.inbetween(routine[:30], routine[60:90], 1)) == 30


def test_a_setting_gets_its_flag_and_its_check():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Wider(GenerateSettings):
        stride_scale: float = number(1.0, float, 0.5, 2, "how long the steps are")

    add_settings(parser := argparse.ArgumentParser(), Wider)
    assert chosen_settings(parser.parse_args(["--stride-scale", "1.5"]), Wider)["stride_scale"] == 1.5
    assert "how long the steps are" in parser.format_help()
    with pytest.raises(LoomError, match="stride scale cannot be 3"):
        Wider(stride_scale=3)


def test_a_renamed_field_reads_and_writes_the_same_record():
    @dataclasses.dataclass
    class Ground:
        upwards: str

    assert to_record(Ground("Z")) == {"up_axis": "Z"}
    assert from_record(Ground, {"up_axis": "Y"}) == Ground("Y")


def stored_classes(kind):
    if dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        yield kind
        parts = [hints[field.name] for field in dataclasses.fields(kind)]
    else:
        parts = typing.get_args(kind)
    for part in parts:
        yield from stored_classes(part)


def test_every_stored_class_has_its_stored_names():
    roots = [method.model_class() for method in METHODS.values()] + [Appearance]
    roots += [typing.get_type_hints(kind)["learned"] for kind in (motionloom.Duet, motionloom.Labeller)]
    found = {kind for root in roots for kind in stored_classes(root) if not issubclass(kind, Settings)}
    counts = {name: len(names.split()) for name, names in STORED_FIELDS.items()}
    assert {kind.__name__: len(dataclasses.fields(kind)) for kind in found} == counts


def test_generating_onto_a_skeleton_is_retargeting_with_the_path_in_its_world(walk):
    model = motionloom.learn(walk)
    big = dataclasses.replace(
        walk.skeleton, offsets=3 * walk.skeleton.offsets, tip_offsets=3 * walk.skeleton.tip_offsets
    )
    onto = dataclasses.replace(walk, skeleton=big, translations=3 * walk.translations)
    plain, large = model.generate(2, 1), model.generate(2, 1, onto=onto)
    assert large.skeleton is big
    assert np.allclose(
        motionloom.world_points(large), 3 * motionloom.world_points(plain), atol=0.03 * big.offsets.max()
    )
    path = 3 * motionloom.world_points(walk)[::20, 0]
    end = motionloom.world_points(model.generate(path=path, onto=onto))[-1, 0]
    assert np.linalg.norm(end - path[-1]) < 0.15 * np.linalg.norm(path[-1] - path[0])
    with pytest.raises(LoomError, match="onto"):
        model.generate(2, bone_map={"Hips": "Hips"})
