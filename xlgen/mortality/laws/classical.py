"""Laws with one trend in age, for a part of life."""

import numpy as np

from xlgen.mortality.arrays import Floats
from xlgen.mortality.laws.law import Law, Parameter, Step, integrated

ACCIDENTS = Parameter("a", "A", 0, 1, unit=1e-3, plus="b")
LEVEL = Parameter("b", "B", 1e-14, 1)
AGEING = Parameter("c", "c", 1.0001, 2)
GEOMETRIC = "{b}*{c}^{x}*({c}-1)/LN({c})"


def geometric(b: Floats, c: Floats, x: Floats) -> Floats:
    """The integral of b·c^s from x to x + 1."""
    return b * c**x * (c - 1) / np.log(c)


EXPONENTIAL = Law(
    "exponential",
    "Exponential",
    "μ(x) = μ",
    (Parameter("mu", "μ", 1e-10, 10),),
    integrated("{mu}", lambda v: v.mu * np.ones_like(v.x)),
    starts=((0.01,),),
)

DE_MOIVRE = Law(
    "de-moivre",
    "De Moivre",
    "μ(x) = 1 / (ω − x)",
    (Parameter("omega", "ω", 1, 1e6, beyond_ages=True),),
    (Step("q", "q(x)", "1/MAX(1,{omega}-{x})", lambda v: 1 / np.maximum(1, v.omega - v.x)),),
    starts=((140,),),
)

GOMPERTZ = Law(
    "gompertz",
    "Gompertz",
    "μ(x) = B·c^x",
    (LEVEL, AGEING),
    integrated(GEOMETRIC, lambda v: geometric(v.b, v.c, v.x)),
    starts=((5e-5, 1.09),),
)

MAKEHAM = Law(
    "makeham",
    "Makeham",
    "μ(x) = A + B·c^x",
    (ACCIDENTS, LEVEL, AGEING),
    integrated("{a}+" + GEOMETRIC, lambda v: v.a + geometric(v.b, v.c, v.x)),
    starts=((5e-4, 3e-5, 1.1),),
)

MAKEHAM_2 = Law(
    "makeham-2",
    "Makeham II",
    "μ(x) = A + H·x + B·c^x",
    (ACCIDENTS, Parameter("h", "H", 0, 1, unit=1e-5), LEVEL, AGEING),
    integrated(
        "{a}+{h}*({x}+0.5)+" + GEOMETRIC, lambda v: v.a + v.h * (v.x + 0.5) + geometric(v.b, v.c, v.x)
    ),
    starts=((5e-4, 1e-6, 3e-5, 1.1),),
)

WEIBULL = Law(
    "weibull",
    "Weibull",
    "μ(x) = k·x^n",
    (Parameter("k", "k", 1e-70, 10), Parameter("n", "n", -0.999, 30, unit=1)),
    integrated(
        "{k}*(({x}+1)^({n}+1)-{x}^({n}+1))/({n}+1)",
        lambda v: v.k * ((v.x + 1) ** (v.n + 1) - v.x ** (v.n + 1)) / (v.n + 1),
    ),
    starts=((1e-9, 4),),
)

PARETO = Law(
    "pareto",
    "Pareto",
    "μ(x) = a / (x + b)",
    (Parameter("a", "a", 1e-10, 1e4), Parameter("b", "b", 1e-12, 1e4)),
    integrated("{a}*LN(1+1/({x}+{b}))", lambda v: v.a * np.log1p(1 / (v.x + v.b))),
    starts=((2e-3, 0.1),),
)

KANNISTO = Law(
    "kannisto",
    "Kannisto",
    "μ(x) = a·exp(b·x) / (1 + a·exp(b·x))",
    (Parameter("a", "a", 1e-20, 10), Parameter("b", "b", 1e-4, 1)),
    (
        Step("force", "μ(x)", "1/(1+EXP(-{b}*{x})/{a})", lambda v: 1 / (1 + np.exp(-v.b * v.x) / v.a)),
        Step("rise", "μ(x)·(exp(b) − 1)", "{force}*(EXP({b})-1)", lambda v: v.force * np.expm1(v.b)),
        *integrated(
            "IF({rise}<0.00001,{rise}*(1-{rise}/2),LN(1+{rise}))/{b}", lambda v: np.log1p(v.rise) / v.b
        ),
    ),
    starts=((1e-5, 0.11),),
)
