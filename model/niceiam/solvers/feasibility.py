"""Graphs whose optimum is the point that comes nearest to meeting a set of limits."""

from dataclasses import replace

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from niceiam.solvers.graph import Graph, pick

MARGIN = 0.02  # the search for a feasible point ends this far inside the limits


def elastic(
    graph: Graph,
    soft_below: NDArray[np.intp],
    soft_above: NDArray[np.intp],
    dropped: NDArray[np.intp],
) -> Graph:
    """Minimise a new last control: the shortfall by which the soft bounds may all be passed.

    The indices count the variables and then the limits. The `dropped` levels lose their bounds.
    """
    n, shortfall = graph.controls, ca.SX.sym("shortfall")
    levels = ca.vertcat(graph.variables, graph.limits)
    lower, upper = (ca.SX(bound) for bound in graph.bounds)
    missed = ca.vertcat(pick(lower - levels, soft_below), pick(levels - upper, soft_above))
    freed = np.concatenate([soft_below, soft_above, dropped]).tolist()
    lower[freed], upper[freed] = -np.inf, np.inf
    rows = missed.numel()
    return replace(
        graph,
        variables=ca.vertcat(graph.variables[:n, 0], shortfall, graph.variables[n:, 0]),
        controls=n + 1,
        stocks=np.insert(graph.stocks, n, False),
        objective=-shortfall,
        limits=ca.vertcat(graph.limits, missed - shortfall),
        bounds=(
            ca.vertcat(lower[:n, 0], -MARGIN, lower[n:, 0], -np.inf * ca.DM.ones(rows)),
            ca.vertcat(upper[:n, 0], np.inf, upper[n:, 0], ca.DM.zeros(rows)),
        ),
    )
