"""The check of an optimum: can any one period's price, moved alone, raise welfare?"""

import numpy as np

from niceiam.solvers.pieces import Pieces
from niceiam.solvers.simulation import Point

TOLERANCE = 1e-8  # the largest gain, relative to welfare, with which the scan passes
EVEN_STEPS = 20
NUDGES = np.array([-1e-2, -1e-3, 1e-3, 1e-2])


def scan(pieces: Pieces, optimum: Point) -> tuple[float, Point]:
    """Simulate each control over its whole range; give the largest relative gain, and its point.

    The places tried are every kink, the middle of every piece, an even grid, and small steps from
    the optimum. Those that break a limit do not count.
    """
    best = optimum
    for control, edges in zip(pieces.kinked, pieces.edges, strict=True):
        middles = (edges[1:] + edges[:-1]) / 2
        even = np.linspace(edges[0], edges[-1], EVEN_STEPS + 1)
        near = np.clip(optimum.controls[control] + NUDGES, edges[0], edges[-1])
        controls = optimum.controls.copy()
        for controls[control] in np.unique(np.concatenate([edges, middles, even, near])):
            point = pieces.case.simulate(controls, optimum.multipliers)
            if point.beats(best) and point.violation <= max(optimum.violation, 0) + 1e-12:
                best = point
    return (best.objective - optimum.objective) / (abs(optimum.objective) or 1), best
