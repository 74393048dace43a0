"""Run a recipe of any kind, with the caller's arguments over its own."""

from importlib import import_module
from pathlib import Path
from typing import Any

from xlgen.api.saving import destination
from xlgen.api.writing import Result
from xlgen.errors import InputError, naming
from xlgen.recipe import argument_types, arguments_for, is_recipe, read_recipe

INPUT_FLAGS = {"year": "calendar_year", "born": "birth_year", "sex": "sex", "interest": "interest"}
"""The arguments of `build` that stand for an input cell."""


def follow(path: Path, overrides: dict[str, Any]) -> Result:
    command, settings = read_recipe(path)
    function = getattr(import_module(f"xlgen.api.{command}"), command)
    own, known = arguments_for(function, settings, path), argument_types(function)
    if is_recipe(own.get("source")):
        raise InputError(f"{path}: source must be a table, not another recipe.")
    arguments = _merged(own, overrides, known)
    if unknown := sorted(arguments.keys() - known.keys()):
        flag = unknown[0].replace("_", "-")
        raise InputError(f"{path} is a recipe for {command}, which has no --{flag}. Leave it out.")
    lang = arguments.get("lang", "en")
    stem = path.stem if lang == own.get("lang", "en") else f"{path.stem}-{lang}"
    with naming(path):
        return function(**arguments | {"output": destination(arguments.get("output"), stem)})


def _merged(own: dict[str, Any], overrides: dict[str, Any], known: dict[str, Any]) -> dict[str, Any]:
    """An input can be given by its flag or in `set`. Either of the caller's ways replaces both of the recipe's."""
    arguments = own | overrides
    inputs = arguments["set"] = own.get("set", {}) | dict(overrides.get("set", {}))
    for flag, cell in INPUT_FLAGS.items():
        if flag in overrides and flag not in known:
            inputs[cell] = arguments.pop(flag)
        elif flag in overrides and cell not in overrides.get("set", {}):
            inputs.pop(cell, None)
        elif flag not in overrides and cell in overrides.get("set", {}):
            arguments.pop(flag, None)
    return arguments
