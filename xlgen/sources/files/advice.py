"""What to tell a user who must choose among series. Every example can be typed as it stands."""

from xlgen.errors import InputError
from xlgen.sources.files.account import flag, quoted, refusal_at
from xlgen.sources.files.grid import listed
from xlgen.sources.files.naming import name_of
from xlgen.sources.files.series import Series, places
from xlgen.sources.files.sexes import SEXES, Sexes
from xlgen.sources.files.shapes import dies_sooner, may_be_rates
from xlgen.text import _


def several(rivals: list[Series], option: str, found: list[Series], sexes: Sexes) -> InputError:
    columns = {(series.column, sexes.if_clear(series)) for series in rivals}
    sets_of_rows = {(series.column, sexes.if_clear(series), series.keys) for series in rivals}
    if len(sets_of_rows) > len(columns):
        kinds = listed(", ".join(series.keys) for series in rivals)
        cause = _(
            "several sets of rows could be meant: {kinds}. Keep one with --where, as in --where {first}.",
            kinds=kinds,
            first=quoted(_key_that_differs(rivals)),
        )
        return refusal_at(places(rivals), cause)
    if labels := _labels_that_may_be_sexes(rivals, found, sexes):
        cause = _(
            "nothing says whose {first} and {second} are. If they are the sexes, say so, as in --male-label "
            "{first} --female-label {second}. If not, name one alone with --sheet or {flag}.",
            first=quoted(labels[0]),
            second=quoted(labels[1]),
            flag=flag(option),
        )
        return refusal_at(places(rivals), cause)
    on_one_sheet = len({series.origin.sheet for series in rivals}) == 1
    cause = _(
        "several columns could be meant: {items}. Name one for each sex with {flag}, by words from its "
        "headers or by letter, as in {example}.",
        items=listed(
            (series if on_one_sheet else f"{series.origin.sheet}!{series}" for series in rivals), 16
        ),
        flag=flag(option),
        example=example(option, rivals, found, sexes),
    )
    return refusal_at(places(rivals), cause)


def _key_that_differs(rivals: list[Series]) -> str:
    keys = [key for series in rivals for key in series.keys if key != series.sex_key]
    return next((key for key in keys if not all(key in series.keys for series in rivals)), rivals[0].keys[0])


def _labels_that_may_be_sexes(
    rivals: list[Series], found: list[Series], sexes: Sexes
) -> tuple[str, str] | None:
    """What tells apart two sheets, or two blocks of years. A letter would name only one column of each."""
    pair = [series for series in rivals if series.years == rivals[0].years]
    if len(pair) != 2 or any(map(sexes.if_clear, pair)):
        return None
    one, other = _men_first(pair, found, sexes)
    if one.origin.sheet != other.origin.sheet:
        return (one.origin.sheet, other.origin.sheet) if one.origin.path == other.origin.path else None
    is_block = one.years and not one.date and len({series.years for series in found}) > 2
    differing = (labels for labels in zip(one.labels, other.labels, strict=False) if labels[0] != labels[1])
    return next(differing, None) if is_block else None


def example(option: str, rivals: list[Series], found: list[Series], sexes: Sexes) -> str:
    """Options that name a column for each sex, and contradict nothing in the file."""
    stated = {series: sexes.if_clear(series) for series in rivals}
    unstated = iter(_men_first([series for series in rivals if stated[series] is None], found, sexes))
    values = []
    for sex in SEXES:
        own = (series for series in rivals if stated[series] == sex)
        if series := next(own, None) or next(unstated, None):
            values.append(f"{sex}={name_of(series, found)}")
    return " ".join(f"{flag(option)} {quoted(value)}" for value in values or [name_of(rivals[0], found)])


def _men_first(unstated: list[Series], found: list[Series], sexes: Sexes) -> list[Series]:
    """An example is typed unread. Men's rates are the higher, and trends come in the order of their rates."""
    if len(unstated) < 2:
        return unstated
    first, second, *rest = unstated
    if may_be_rates(first):
        women_lead = dies_sooner(second, first)
    else:
        sexes_of_rates = (sexes.if_clear(series) for series in found if may_be_rates(series))
        women_lead = next((sex for sex in sexes_of_rates if sex in SEXES), None) == "female"
    return [second, first, *rest] if women_lead else unstated
