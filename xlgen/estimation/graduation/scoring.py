"""Fisher scoring, and the weighted regression that is one step of it."""

from collections.abc import Callable

import numpy as np

from xlgen.mortality.arrays import Floats


def descend(
    objective: Callable[[Floats], float], step: Callable[[Floats], Floats], start: Floats
) -> tuple[Floats, bool]:
    """Take Fisher-scoring steps, halved until they help. Returns the last point, and whether it settled."""
    point, value = start, objective(start)
    for _ in range(200):
        change = step(point)
        if np.abs(change).max() < 1e-8 * (1 + np.abs(point).max()):
            return point + change, True
        for _halving in range(40):
            # The allowance is for rounding in the objective, which hides the gain of the last steps.
            if (trial := objective(point + change)) <= value + 1e-8:
                break
            change = change / 2
        else:
            return point, False
        point, value = point + change, trial
    return point, False


def regress(columns: Floats, response: Floats, root_weights: Floats) -> Floats:
    solution = np.linalg.lstsq(columns * root_weights[:, None], response * root_weights, rcond=None)[0]
    return solution.astype(float)
