"""The two promises: released workbooks and recipes go on working, and so does the public surface.

Nothing in releases/ is ever edited or rebuilt, except that surface.json may gain entries.
"""

import json
from dataclasses import fields
from inspect import isfunction, signature

import click
import pandas
import pytest

import xlgen
from tests.support.release import RECIPES, RELEASES
from xlgen.audit.inspection import Inspection
from xlgen.cli import COMMANDS, main
from xlgen.recipe import COMMANDS as WRITING_COMMANDS
from xlgen.recipe import argument_types

WORKBOOKS = sorted(RELEASES.glob("*/*.xlsx"))


def public_names(path):
    return [name for name, entry in Inspection(path).entries.items() if entry.defined == name]


def flags(name):
    command = main.get_command(click.Context(main), name)
    return {flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")}


def surface(folder):
    found = {"xlgen": xlgen.__all__}
    for name in xlgen.__all__:
        member = getattr(xlgen, name)
        if isfunction(member):
            parameters = signature(member).parameters.values()
            positional = [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
            found[f"xlgen.{name}"] = [
                *argument_types(member),
                *(f"{at}:{each}" for at, each in enumerate(positional)),
            ]
        elif name != "InputError":
            members = {*vars(member), *(each.name for each in fields(member))}
            found[f"xlgen.{name}"] = [each for each in members if not each.startswith("_")]
    found |= {f"flags of {name}": flags(name) for name in COMMANDS}
    found |= {
        f"names of {recipe.stem}": public_names(xlgen.build(recipe, output=folder).path) for recipe in RECIPES
    }
    return {key: " ".join(sorted(values)) for key, values in found.items()}


def test_the_public_surface_is_as_pinned(tmp_path):
    assert surface(tmp_path) == json.loads((RELEASES / "surface.json").read_text("utf-8"))


@pytest.mark.parametrize("name", WRITING_COMMANDS)
def test_every_flag_is_an_argument_and_so_a_recipe_key(name):
    keys = {flag[2:].replace("-", "_") for flag in flags(name) if flag.startswith("--")}
    assert keys - argument_types(getattr(xlgen, name)).keys() == set()


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_workbook_verifies_and_its_recipe_gives_the_same_figures(path, tmp_path):
    assert xlgen.verify(path).findings == []
    names, rebuilt = public_names(path), xlgen.build(path.with_suffix(".toml"), output=tmp_path).path
    # Iterative fits end a little differently from one machine to the next.
    then, now = xlgen.read(path, *names), xlgen.read(rebuilt, *names)
    pandas.testing.assert_frame_equal(then, now, check_dtype=False, check_exact=False, rtol=1e-5, atol=1e-12)
