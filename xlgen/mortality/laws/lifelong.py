"""Laws that add a term for childhood, and perhaps one for young adults, to span the whole of life."""

import numpy as np

from xlgen.mortality.laws.classical import ACCIDENTS, AGEING, GEOMETRIC, LEVEL, geometric
from xlgen.mortality.laws.law import GAUSS_NODES, Law, Parameter, Step, gauss, gauss_formula, integrated

LAZARUS = Law(
    "lazarus",
    "Lazarus",
    "μ(x) = A + B·c^x + D·g^x",
    (ACCIDENTS, LEVEL, AGEING, Parameter("d", "D", 1e-10, 10), Parameter("g", "g", 1e-6, 0.999)),
    (
        Step("old", "∫B·c^x", GEOMETRIC, lambda v: geometric(v.b, v.c, v.x)),
        Step("child", "∫D·g^x", "{d}*EXP({x}*LN({g}))*({g}-1)/LN({g})", lambda v: geometric(v.d, v.g, v.x)),
        *integrated("{a}+{old}+{child}", lambda v: v.a + v.old + v.child),
    ),
    starts=((2e-4, 3e-5, 1.1, 0.02, 0.1), (2e-4, 3e-5, 1.1, 0.005, 0.7)),
)


def _thiele_hump(index: int) -> Step:
    node = GAUSS_NODES[index - 1]
    return Step(
        f"hump{index}",
        f"μ₂({node.symbol})",
        "{a2}*EXP(-{b2}*({x}+" + node.formula + "-{c})^2/2)",
        lambda v: v.a2 * np.exp(-v.b2 * (v.x + node.value - v.c) ** 2 / 2),
    )


THIELE = Law(
    "thiele",
    "Thiele",
    "μ(x) = μ₁ + μ₂ + μ₃ = a₁·exp(−b₁·x) + a₂·exp(−½·b₂·(x − c)²) + a₃·exp(b₃·x)",
    (
        Parameter("a1", "a₁", 1e-10, 10),
        Parameter("b1", "b₁", 1e-3, 10),
        Parameter("a2", "a₂", 1e-10, 1),
        Parameter("b2", "b₂", 1e-4, 1),
        Parameter("c", "c", 10, 70),
        Parameter("a3", "a₃", 1e-14, 1),
        Parameter("b3", "b₃", 1e-3, 0.7),
    ),
    (
        Step(
            "child",
            "∫μ₁",
            "{a1}*EXP(-{b1}*{x})*(1-EXP(-{b1}))/{b1}",
            lambda v: -v.a1 * np.exp(-v.b1 * v.x) * np.expm1(-v.b1) / v.b1,
        ),
        *(_thiele_hump(index) for index in (1, 2, 3)),
        Step(
            "old",
            "∫μ₃",
            "{a3}*EXP({b3}*{x})*(EXP({b3})-1)/{b3}",
            lambda v: v.a3 * np.exp(v.b3 * v.x) * np.expm1(v.b3) / v.b3,
        ),
        *integrated(
            "{child}+" + gauss_formula("hump") + "+{old}",
            lambda v: v.child + gauss(v.hump1, v.hump2, v.hump3) + v.old,
        ),
    ),
    starts=((0.02, 2, 8e-4, 0.04, 23, 4e-5, 0.095), (0.05, 0.8, 2e-3, 0.003, 35, 2e-5, 0.1)),
)

WITTSTEIN = Law(
    "wittstein",
    "Wittstein",
    "q(x) = a^(−(m·x)^n) / m + a^(−(M − x)^n)",
    (
        Parameter("a", "a", 1.0001, 100),
        Parameter("m", "m", 1, 1e5),
        Parameter("n", "n", 0.05, 3),
        Parameter("omega", "M", 1, 300, beyond_ages=True),
    ),
    (
        Step(
            "child",
            "a^(−(m·x)^n) / m",
            "EXP(-LN({a})*({m}*{x})^{n})/{m}",
            lambda v: v.a ** -((v.m * v.x) ** v.n) / v.m,
        ),
        Step(
            "old",
            "a^(−(M − x)^n)",
            "EXP(-LN({a})*MAX(0,{omega}-{x})^{n})",
            lambda v: v.a ** -(np.maximum(0, v.omega - v.x) ** v.n),
        ),
        Step("q", "q(x)", "MIN(1,{child}+{old})", lambda v: np.minimum(1, v.child + v.old)),
    ),
    starts=((1.42, 6, 0.63, 100), (1.2, 100, 0.85, 115)),
)

HELIGMAN_POLLARD = Law(
    "heligman-pollard",
    "Heligman-Pollard",
    "q(x) / p(x) = A^((x + B)^C) + D·exp(−E·ln(x / F)²) + G·H^x",
    (
        Parameter("a", "A", 1e-7, 0.9),
        Parameter("b", "B", 1e-7, 5),
        Parameter("c", "C", 1e-3, 1),
        Parameter("d", "D", 1e-7, 0.5),
        Parameter("e", "E", 0.1, 100),
        Parameter("f", "F", 12, 50),
        Parameter("g", "G", 1e-10, 0.05),
        Parameter("h", "H", 1.001, 1.5),
    ),
    (
        # Through EXP, because a power that underflows is an error in LibreOffice.
        Step("child", "A^((x + B)^C)", "EXP(LN({a})*({x}+{b})^{c})", lambda v: v.a ** ((v.x + v.b) ** v.c)),
        Step(
            "hump",
            "D·exp(−E·ln(x / F)²)",
            "IF({x}>0,{d}*EXP(-{e}*LN({x}/{f})^2),0)",
            lambda v: np.where(v.x > 0, v.d * np.exp(-v.e * np.log(v.x / v.f) ** 2), 0.0),
        ),
        Step("old", "G·H^x", "{g}*{h}^{x}", lambda v: v.g * v.h**v.x),
        Step(
            "q",
            "q(x)",
            "1/(1+1/({child}+{hump}+{old}))",
            lambda v: 1 / (1 + 1 / (v.child + v.hump + v.old)),
        ),
    ),
    starts=((1e-3, 0.02, 0.12, 6e-4, 10, 21, 4e-5, 1.1), (0.02, 0.3, 0.25, 2e-3, 2, 32, 3e-5, 1.1)),
)
