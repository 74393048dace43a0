import numpy as np
import pytest

from xlgen.estimation.graduation.experience import Experience
from xlgen.sources.files import read_history


@pytest.fixture(scope="session")
def spain(samples):
    return read_history(samples / "hmd-spain-deaths.txt", samples / "hmd-spain-exposures.txt", {}).figures


@pytest.fixture
def portfolio():
    """Synthetic: 3,000 lives at each age from 20 to 90, dying by a Makeham law."""
    ages = np.arange(20, 91)
    qx = 1 - np.exp(-4e-4 - 3e-5 * 1.1 ** (ages + 0.5))
    return Experience.from_counts(ages, np.random.default_rng(6).binomial(3000, qx), np.full(ages.size, 3000))
