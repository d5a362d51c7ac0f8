"""All that a user's script can name, as plain data, and what a later release has broken of it.

To record a release, run this file with that release's own code:

    python surface.py FOLDER        where pip has installed it
    python surface.py FOLDER ZIP    with the bpy wheel
"""

import argparse
import dataclasses
import inspect
import json
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path, PurePath
from unittest import mock

DOCUMENTED = ("motionloom.measure.lifting.film",)  # The manual uses these, though they are not in `__all__`.
SPECIAL_METHODS = ("__call__", "__getitem__", "__iter__", "__len__")


def python_names():
    import motionloom

    paths = [*(f"motionloom.{name}" for name in motionloom.__all__), *DOCUMENTED]
    return {path: _described(found) for path in paths if (found := _find(path)) is not None}


def settings():
    """The keywords behind each `**settings`, which no signature shows."""
    classes = vars(import_module("motionloom.models.settings"))
    return {
        name: {field.name: _setting(field) for field in dataclasses.fields(kind)}
        for name, kind in classes.items()
        if name.endswith("Settings") and dataclasses.is_dataclass(kind)
    }


def commands():
    """`main` keeps its parser to itself, so the parser is caught as it is about to parse."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
        import_module("motionloom.cli").main([])
    return dict(_commands("motionloom", parse.call_args.args[0]))


def operators():
    import bpy

    return {name: _properties(getattr(bpy.ops.motionloom, name).get_rna_type()) for name in dir(bpy.ops.motionloom)}


def attached_properties():
    import bpy

    kinds = (getattr(bpy.types, name) for name in dir(bpy.types))
    return {
        f"{kind.__name__}.{prop.identifier}": _property(prop)
        for kind in kinds
        if hasattr(kind, "bl_rna")
        for prop in _own_properties(kind.bl_rna)
        if prop.identifier.startswith("motionloom")
    }


def _find(path):
    module, _, name = path.rpartition(".")
    try:
        return getattr(import_module(module), name)
    except (ImportError, AttributeError):
        return None


def _plain(value):
    """A default as JSON. Functions and objects go unnamed, so that they are free to move and be renamed."""
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, PurePath):
        return value.as_posix()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if inspect.isclass(value):
        return f"<{value.__name__}>"
    return "<function>" if callable(value) else "<object>"


def _signature(function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    arguments = {}
    for place, each in enumerate(parameters):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            arguments["*" if each.kind is each.VAR_POSITIONAL else "**"] = {}
            continue
        facts = arguments[each.name] = {"required": True} if each.default is each.empty else {}
        if each.default is not each.empty:
            facts["default"] = _plain(each.default)
        if each.kind is not each.KEYWORD_ONLY:
            facts["place"] = place
        if each.kind is not each.POSITIONAL_ONLY:
            facts["keyword"] = True
    return {"arguments": arguments}


def _described(thing):
    if not inspect.isclass(thing):
        return _signature(thing)
    # A field may become a property, and a property a field, because a script reads them alike.
    members = {field.name: {"read": True} for field in _fields(thing)}
    members |= {name: {"read": True} for name in getattr(thing, "_fields", ())}
    for base in thing.__mro__:
        for name in vars(base) if base.__module__.startswith("motionloom") else ():
            if not name.startswith("_") or name in SPECIAL_METHODS:
                member = getattr(thing, name)
                called = inspect.isfunction(member) or inspect.ismethod(member)
                members.setdefault(name, _signature(member) if called else {"read": True})
    bases = [base.__name__ for base in thing.__mro__[:-1] if base.__module__ == "builtins"]
    made = {} if issubclass(thing, BaseException) else _signature(thing)
    return {**made, "members": members, "bases": dict.fromkeys(bases, True)}


def _fields(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return [field for field in fields if not field.name.startswith("_")]


def _setting(field):
    rule = field.metadata
    if "rule" in rule:  # The first release kept these facts in the metadata itself.
        rule = {key: value for key, value in vars(rule["rule"]).items() if value is not None}
    facts = {"type": rule["kind"].__name__, "default": field.default}
    return facts | {key: list(rule[key]) for key in ("range", "choices") if key in rule}


def _commands(name, parser):
    arguments, place = {}, 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, command in action.choices.items():
                yield from _commands(f"{name} {word}", command)
        elif action.option_strings:
            arguments |= dict.fromkeys(action.option_strings, _argument(action))
        else:  # Nobody types a positional's name, so only its place is held.
            place += 1
            arguments[f"positional {place}"] = _argument(action)
    yield name, {"arguments": arguments}


def _argument(action):
    facts = {"default": _plain(action.default), "nargs": action.nargs, "type": _plain(action.type)}
    if action.required and action.nargs != "*":  # Python's versions disagree on whether "*" is required.
        facts = {"required": True, "nargs": action.nargs, "type": facts["type"]}
    if action.const is not None:
        facts["const"] = _plain(action.const)
    if isinstance(action, argparse._AppendAction):
        facts["repeats"] = True
    return facts | {"choices": None if action.choices is None else list(action.choices)}


def _own_properties(struct):
    inherited = struct.base.properties.keys() if struct.base else ()
    return [prop for prop in struct.properties if prop.identifier not in inherited]


def _properties(struct):
    return {prop.identifier: _property(prop) for prop in struct.properties if prop.is_runtime}


def _is_data_block(struct):
    return struct is not None and (struct.identifier == "ID" or _is_data_block(struct.base))


def _property(prop):
    facts = {"type": prop.type}
    if prop.type in ("POINTER", "COLLECTION"):
        kind = prop.fixed_type
        # A group's class name is neither saved nor typed, but the kind of data that a pointer takes is.
        if _is_data_block(kind):
            return facts | {"to": kind.identifier}
        return facts | {"members": _properties(kind)}
    if prop.type == "ENUM":  # A .blend file stores the number, and a script gives the identifier.
        default = sorted(prop.default_flag) if prop.is_enum_flag else prop.default
        return facts | {"default": default, "items": {item.identifier: item.value for item in prop.enum_items}}
    if prop.identifier == "filter_glob":  # A file browser may show more kinds of file, in any order.
        return facts | {"choices": prop.default.split(";")}
    if prop.type in ("INT", "FLOAT"):
        facts["range"] = [prop.hard_min, prop.hard_max]
    return facts | {"default": list(prop.default_array) if getattr(prop, "is_array", False) else prop.default}


def breaks(old, new, path=()):
    """A line for each thing that worked with `old` and would fail, or mean something else, with `new`."""
    for key, was in old.items():
        where, now = " > ".join((*path, key)), new.get(key)
        if key == "required" and was is True:
            continue
        if key not in new:
            yield f"{where} is gone"
        elif isinstance(was, dict) and isinstance(now, dict):
            yield from breaks(was, now, (*path, key))
        elif not _allows(key, was, now):
            yield f"{where} was {was!r} and is {now!r}"
    if path[-1:] == ("arguments",):
        for name, facts in new.items():
            if facts.get("required") and not old.get(name, {}).get("required"):
                yield f"{' > '.join((*path, name))} is newly required"


def _allows(key, was, now):
    if key == "range":
        return now[0] <= was[0] and was[1] <= now[1]
    if key == "choices":
        return now is None or (was is not None and set(was) <= set(now))
    if key == "nargs":
        return (was, now) in {(was, was), (None, "?"), ("+", "*")}
    return was == now


def recorded(folder, part):
    return json.loads((folder / f"{part.__name__}.json").read_text("utf-8"))


def record(folder, *parts):
    """Each name has a line of its own, so that it can be searched for."""
    folder.mkdir(parents=True, exist_ok=True)
    for part in parts:
        lines = (f"{json.dumps(name)}:{json.dumps(facts, separators=(',', ':'))}" for name, facts in part().items())
        (folder / f"{part.__name__}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def _record_extension(folder, archive):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        os.environ["BLENDER_USER_RESOURCES"] = profile
        import bpy

        bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
        record(folder, operators, attached_properties)
    os._exit(0)  # As Python exits, the 4.2 wheel crashes and the 4.5 wheel can hang.


if __name__ == "__main__":
    if len(sys.argv) > 2:
        _record_extension(Path(sys.argv[1]), sys.argv[2])
    else:
        record(Path(sys.argv[1]), python_names, settings, commands)
