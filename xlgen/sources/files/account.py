"""One reading's options, and the record of what was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin, get_type_hints

from xlgen.errors import InputError, suggestion
from xlgen.text import Text, _

_MUST_MATCH = ("sheet", "where", "age_column", "year_column", "sex_column")


@dataclass
class Account:
    options: Mapping[str, Any]
    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    matched: set[tuple[str, str]] = field(default_factory=set)
    """The options' values that some file answered to. With two files, one is enough."""

    @classmethod
    def checked(cls, options: Mapping[str, Any], kind: type) -> "Account":
        """Python callers have no parser in front of them, and a misspelt option must not be ignored."""
        known = get_type_hints(kind)
        given = {key: value for key, value in options.items() if value not in (None, (), [])}
        for key, value in given.items():
            if key not in known:
                raise InputError(f"{key} is not an option for reading this file.{suggestion(key, known)}")
            if get_origin(known[key]) is Literal and value not in get_args(known[key]):
                raise InputError(f"{flag(key)} {value}: choose from {', '.join(get_args(known[key]))}.")
        return cls(given)

    def values(self, key: str) -> list[str]:
        value = self.options.get(key, [])
        return [str(item) for item in (value if isinstance(value, list | tuple) else [value])]

    def note(self, text: Text) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: Text) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def check_matched(self, files: str) -> None:
        for key in _MUST_MATCH:
            for value in self.values(key):
                if (key, value) not in self.matched:
                    raise InputError(
                        f"{files}: nothing answers to {flag(key)} '{value}'. Check its spelling, or drop it."
                    )


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def whose(sex: str) -> Text:
    return {"male": _("for men"), "female": _("for women"), "unisex": _("for either sex")}[sex]
