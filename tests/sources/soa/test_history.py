import pytest

from xlgen.errors import InputError
from xlgen.sources.soa import soa_rates_by_year


def test_the_social_security_history():
    history = soa_rates_by_year(1501).figures
    assert (history.ages[-1], history.years[0], history.years[-1]) == (119, 1900, 2007)
    assert history.qx["male"][0, :2].tolist() == [0.145957, 0.12802]
    assert history.qx["male"][-1, -1] == 0.913855
    assert soa_rates_by_year(1502).figures.sexes == ["female"]


@pytest.mark.parametrize(
    ("identity", "words"), [(2585, "by age and calendar year"), (1578, "calendar year"), (3135, "scale")]
)
def test_other_tables_are_refused(identity, words):
    with pytest.raises(InputError, match=words):
        soa_rates_by_year(identity)
