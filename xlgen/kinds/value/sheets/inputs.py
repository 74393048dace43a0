"""The input cells of a valuation."""

from xlgen.kinds.projection.sheets.contract import MOST_PAYMENTS
from xlgen.kinds.projection.sheets.inputs import ProjectionInputs
from xlgen.kinds.value.stored import ValueCase
from xlgen.mortality.table import Table
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block
from xlgen.sheets.rules import SHARE, Between
from xlgen.text import _


class ValueInputs:
    def __init__(self, case: ValueCase, table: Table) -> None:
        self.shared = shared = ProjectionInputs(case, table)
        self.rate = _curve_shift(case) if "curve_terms" in case.data else shared.interest
        self.mortality_loading, self.trend_loading = shared.mortality_loading, shared.trend_loading
        self.before_base_year, self.male_share = shared.before_base_year, shared.male_share
        self.growth = case.input(
            "growth",
            _("Growth of pensions"),
            0,
            Between(-0.5, 0.5),
            formats.PERCENT,
            note=_("Once a year, after the first year of payment."),
            probes=(0.03, 0, -0.01),
            usual=(-0.05, 0.15),
        )
        self.payments_per_year = case.input(
            "payments_per_year",
            _("Payments a year"),
            12,
            Between(1, MOST_PAYMENTS, whole=True),
            note=_("Equal parts of the yearly pension."),
            probes=(4, 1, 14),
        )
        self.timing = case.choice(
            "timing",
            _("Payments fall"),
            {"advance": _("in advance"), "arrears": _("in arrears")},
            note=_("At the start of each period, or at its end."),
        )
        self.age_basis = case.choice(
            "age_basis",
            _("Age at the birthday"),
            {"nearest": _("nearest"), "last": _("last")},
            note=_("Counted on the valuation date."),
        )
        self.shock = case.input(
            "shock",
            _("Fall in q"),
            0.2,
            SHARE,
            formats.PERCENT,
            note=_("Solvency II's longevity shock lowers every q by 20%."),
            probes=(0.1, 0.5, 1),
        )
        self.sex_basis = case.choice(
            "sex_basis",
            _("Rates"),
            {"by-sex": _("by sex"), "unisex": _("unisex")},
            note=_("Unisex gives everyone one mix of the two sexes' base rates and trends."),
        )

    @property
    def on_start(self) -> list[Block]:
        return [
            self.rate,
            self.growth,
            self.payments_per_year,
            self.timing,
            self.age_basis,
            self.mortality_loading,
            self.trend_loading,
        ]

    def male_weight(self, sex: str) -> float:
        """The weight of men's rates in the table of this sex."""
        return self.male_share.values if self.sex_basis.values == "unisex" else float(sex == "male")


def _curve_shift(case: ValueCase) -> Block:
    return case.input(
        "curve_shift",
        _("Shift of the curve"),
        0,
        Between(-0.25, 0.25),
        formats.PERCENT,
        note=_("Added to every spot rate of the Curve sheet."),
        probes=(0.01, -0.03, 0.0025),
        usual=(-0.05, 0.05),
    )
