"""The tables that a list is valued on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from xlgen.errors import InputError, naming, refusal, with_hint
from xlgen.kinds.shared.case.arguments import sex_key
from xlgen.kinds.shared.case.tables import TableSource
from xlgen.mortality.improvement import MODELS
from xlgen.mortality.pensions.scheme import Lives
from xlgen.mortality.table import Table
from xlgen.sources.joining import only
from xlgen.sources.reading import Reading
from xlgen.text import Text, _

_LOADINGS = ("mortality_loading", "trend_loading")
_MATERIAL_AGE = 105
_SHAPING = (*_LOADINGS, "male_share", "before_base_year")


@dataclass(frozen=True)
class GivenTable:
    flag: str
    source: TableSource
    cells: Mapping[str, object]
    """The input cells that its recipe sets."""

    def read(self) -> Reading[Table]:
        try:
            with naming(self.flag):
                reading = self.source.read()
        except InputError as error:
            hint = _("(Options for reading a table's file go in a recipe for build, named in its place.)")
            raise with_hint(error, hint) from None
        reading = only(reading, reading.sex) if reading.sex else reading
        table = replace(reading.figures, select_ages=None, select_qx={}, select_factors={})
        return reading.changed(table, warnings=self._cautions(reading.figures))

    def own_inputs(self) -> dict[str, object]:
        """What its recipe says of the rates. The recipe's sex, years and interest are for its own workbook."""
        parameters = [each.name for model in MODELS.values() for each in model.parameters]
        inputs = {name: value for name, value in self.cells.items() if name in (*_SHAPING, *parameters)}
        return inputs | {"sex_basis": "unisex"} if self._is_unisex else inputs

    def parameters(self, table: Table, prefix: str) -> dict[str, object]:
        names = [each.name for each in table.improvement.parameters]
        return {prefix + name: self.cells[name] for name in names if name in self.cells}

    @property
    def _is_unisex(self) -> bool:
        return sex_key(self.cells.get("sex", self.source.sex)) == "unisex"

    def _cautions(self, table: Table) -> list[Text]:
        cautions = []
        if table.select_qx or table.select_factors:
            cautions.append(
                _("The table's selection is not used: every member is valued on its ultimate rates.")
            )
        if table.sexes == ["unisex"]:
            cautions.append(_("The table has one set of rates, which is used for men and women alike."))
        unused = [name for name in _SHAPING if name in self.cells] + (["sex"] if self._is_unisex else [])
        if self.flag == "--against" and unused:
            cautions.append(_("These settings of its recipe are not used: {names}.", names=", ".join(unused)))
        return cautions


def beyond_the_matrix(table: Table, lives: Lives) -> list[Text]:
    """A matrix lends its nearest year to those that it lacks, and so leaves out their improvement."""
    if table.matrix is None:
        return []
    wanted = table.matrix.wanted(table.ages, lives.born + table.ages[:, None])
    ahead = table.ages[:, None] >= lives.last_age
    used = table.matrix.years[table.matrix.columns(table.sexes[0], wanted)]
    if not (ahead & (used != wanted) & (table.ages[:, None] <= _MATERIAL_AGE)).any():
        return []
    warning = _(
        "Some lives reach years that the table does not publish, and take the nearest published ones."
    )
    return [warning]


def valued_ages(tables: Sequence[Table]) -> dict[str, range]:
    """The ages that every table has, for each sex that every table has."""
    ages = range(
        max(int(table.ages[0]) for table in tables), min(int(table.ages[-1]) for table in tables) + 1
    )
    if not ages:
        raise refusal("The two tables have no ages in common.")
    return {
        sex: ages
        for sex in ("male", "female")
        if all(sex in table.sexes or table.sexes == ["unisex"] for table in tables)
    }
