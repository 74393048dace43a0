import ast
import re
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import xlgen
from xlgen.mortality.improvement import MODELS
from xlgen.text import Follows, _, languages, say, translate

PACKAGE = Path(xlgen.__file__).parent
NODES = [node for file in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(file.read_text("utf-8")))]
OTHER_LANGUAGES = languages()[1:]


def files_of(language):
    return [
        tomllib.loads(file.read_text("utf-8")) for file in (PACKAGE / "languages" / language).glob("*.toml")
    ]


@cache
def translations(language):
    return {key: text for file in files_of(language) for key, text in file.items()}


def calls_of(*names):
    return [node for node in NODES if isinstance(node, ast.Call) and ast.unparse(node.func) in names]


def marked():
    calls = calls_of("_", "refusal", "document.refusal")
    texts = {call.args[0].value for call in calls if ast.unparse(call.args[0]) != "wording.english"}
    for model in MODELS.values():
        texts |= {
            model.description,
            model.symbol,
            model.time_label,
            *(each.label for each in model.parameters),
        }
    return texts


def has_words(text):
    return re.search("[A-Za-z]{4}|[a-z]{2} [a-z{]", re.sub(r"\{\w+\}", "{}", text))


@pytest.mark.parametrize("language", OTHER_LANGUAGES)
def test_all_wording_is_translated(language):
    assert sorted(text for text in marked() if has_words(text) and text not in translations(language)) == []


@pytest.mark.parametrize("language", OTHER_LANGUAGES)
def test_no_translation_is_left_over_or_given_twice(language):
    in_code = {node.value for node in NODES if isinstance(node, ast.Constant)}
    counts = Counter(key for file in files_of(language) for key in file)
    assert [key for key, count in counts.items() if count > 1 or key not in in_code] == []


@pytest.mark.parametrize("language", OTHER_LANGUAGES)
def test_translations_keep_their_placeholders(language):
    def placeholders(text):
        return set(re.findall(r"\{\w+\}", text))

    assert [
        key for key, text in translations(language).items() if placeholders(key) != placeholders(text)
    ] == []


@pytest.mark.parametrize("language", OTHER_LANGUAGES)
def test_every_entry_is_on_a_line_of_its_own_where_it_is_found(language):
    assert [key for key, text in translations(language).items() if translate(key, language) != text] == []


def test_every_refusal_can_be_translated():
    assert len(calls_of("refusal")) > 100
    unmarked = ast.Constant | ast.JoinedStr | ast.BinOp
    assert [ast.unparse(each) for each in calls_of("InputError") if isinstance(each.args[0], unmarked)] == []


def test_users_text_is_neither_translated_nor_interpreted():
    assert say("Start", "es") == "Start"
    assert _("q in {calendar_year}: {name}", name="{sex}").parts("en") == [
        "q in ",
        Follows("calendar_year"),
        ": ",
        "{sex}",
    ]
