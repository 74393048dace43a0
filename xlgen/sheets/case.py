"""Everything that a workbook is computed from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict, Unpack

from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Role
from xlgen.sheets.rules import OneOf, Rule
from xlgen.text import Label, Text, _, languages, say

SEXES = {"male": _("male"), "female": _("female"), "unisex": _("unisex")}


class InputDetails(TypedDict, total=False):
    probes: Sequence[object]
    words: Mapping[str, Text]


@dataclass
class Case:
    """A command makes one from its sources; `verify` makes the same one from the saved file."""

    kind: str
    settings: dict[str, Any] = field(default_factory=dict)
    """What shapes the workbook and no cell can change. Plain JSON."""
    data: dict[str, Any] = field(default_factory=dict)
    """Constants, each under the name of the block that shows it."""
    inputs: dict[str, object] = field(default_factory=dict)
    """The input cells that were given a value. The rest take their defaults."""
    title: Label = ""
    notes: Sequence[Label] = ()
    warnings: Sequence[Label] = ()

    def input(
        self,
        name: str,
        label: Label,
        default: object,
        rule: Rule,
        format: str = formats.GENERAL,
        *,
        note: Label,
        **details: Unpack[InputDetails],
    ) -> Block:
        """An input cell. Its `values` is the checked value, and its note is also its prompt."""
        value = rule.parse(name, self.inputs.get(name, default))
        return Block(name, label, value, Role.INPUT, format, public=True, note=note, rule=rule, **details)

    def choice(self, name: str, label: Label, words: Mapping[str, Text], *, note: Label) -> Block:
        """A drop-down, whose default is its first key."""
        keys, rule = list(words), one_of(words)
        return self.input(name, label, keys[0], rule, note=note, words=words, probes=keys[1:] + keys[:1])


def one_of(words: Mapping[str, Text]) -> OneOf:
    return OneOf({key: tuple(say(word, code) for code in languages()) for key, word in words.items()})
