"""What the commands share: the flags of every writing command, and the console."""

import codecs
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial, reduce
from importlib import import_module
from typing import Any, TypeVar

import click

import xlgen
from xlgen import progress
from xlgen.errors import InputError
from xlgen.text import Label, _, about, languages, say

FINDINGS, UNUSABLE = 1, 2
Command = TypeVar("Command", bound=Callable[..., Any])
year_option = partial(click.option, type=int, metavar="YEAR")
age_option = partial(click.option, type=int, metavar="AGE")

_MAIN_INPUTS = ("sex", "calendar_year", "birth_year", "interest")
_SPELLINGS = {
    "λ": "lambda",
    "μ": "mu",
    "Δ": "delta ",
    "−": "-",
    "–": "-",
    "—": "-",
    "·": "*",
    "×": "x",
    "‰": " per mille",
}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """For a console that cannot print λ."""
    assert isinstance(error, UnicodeEncodeError)
    plain = (
        _SPELLINGS.get(letter)
        or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        or "?"
        for letter in error.object[error.start : error.end]
    )
    return "".join(plain), error.end


codecs.register_error("xlgen-spell", _spell)


class KeysOf(click.Choice[str]):
    """The keys of a module's dictionary, which is imported only when they are needed: it may load NumPy."""

    def __init__(self, module: str, name: str) -> None:
        self.module, self.dictionary, self.case_sensitive = module, name, True

    @property
    def choices(self) -> Sequence[str]:  # type: ignore[override]
        return tuple(getattr(import_module(self.module), self.dictionary))


METHODS = KeysOf("xlgen.estimation.methods", "METHODS")


def _pairs(ctx: click.Context, parameter: click.Parameter, typed: Sequence[str]) -> dict[str, str]:
    pairs = [each.partition("=") for each in typed]
    for name, equals, _value in pairs:
        if not equals:
            raise click.BadParameter(f"write NAME=VALUE, such as sex=female, not {name!r}.")
    return {name.strip(): value for name, _equals, value in pairs}


set_option = click.option(
    "--set", multiple=True, callback=_pairs, metavar="NAME=VALUE", help="Set any input cell. Repeatable."
)


def _keep_language(ctx: click.Context, parameter: click.Parameter, language: str | None) -> str | None:
    ctx.meta["language"] = language
    return language


lang_option = click.option(
    "--lang", metavar="en|es", callback=_keep_language, help="Of workbooks and messages. Default: en."
)


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Several options as one decorator, listed in this order."""
    return lambda command: reduce(lambda each, option: option(each), reversed(options), command)


writing_options = together(
    click.option("--name", help="The workbook's title."),
    set_option,
    lang_option,
    click.option(
        "-o", "--output", metavar="FILE", help="Where to write. Default: a telling name under output/."
    ),
    click.option(
        "--force", is_flag=True, help="Replace a file even if it has been changed, or is not xlgen's."
    ),
)


def run(
    function: Callable[..., "xlgen.Result"], flags: Mapping[str, Any], inputs: Sequence[str] = _MAIN_INPUTS
) -> "xlgen.Result":
    """Call a writing function with the flags that were typed, and show its result."""
    with working():
        result = function(**_given(flags))
    _show(result, inputs)
    return result


def _given(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that were typed, as keyword arguments."""
    typed = {key: value for key, value in flags.items() if value is not False and value not in (None, (), {})}
    return {key: list(value) if isinstance(value, tuple) else value for key, value in typed.items()}


def _show(result: "xlgen.Result", inputs: Sequence[str]) -> None:
    """The result and the warnings first. The main inputs are shown, so that no default is silent."""
    lang = result._language
    click.echo(result.title)
    for line in result._headlines:
        click.echo(f"  {line}")
    for warning in result.warnings:
        warn(warning, lang)
    if shown := [f"{name}={result.inputs[name]}" for name in inputs if name in result.inputs]:
        click.echo(say(about(_("Inputs"), ", ".join(shown)), lang))
    for note in result._details:
        click.echo(f"  {note}")
    click.echo(say(_("Wrote {path}", path=result.path), lang))


def language() -> str:
    asked = click.get_current_context().meta.get("language")
    return asked if asked in languages() else "en"


def working() -> AbstractContextManager[None]:
    return progress.shown(language())


def warn(message: Label, lang: str = "") -> None:
    click.echo(say(about(_("Warning"), message), lang or language()), err=True)


def complain(error: InputError | Label) -> None:
    message, lang = (error.wording, error.language) if isinstance(error, InputError) else (error, "")
    click.echo(say(about(_("Error"), message), lang if lang in languages() else language()), err=True)
