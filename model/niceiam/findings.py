"""What a user must be told about a path: a collapse, a floor that binds, a limit out of reach."""

import numpy as np
from numpy.typing import NDArray

from niceiam.models.common import Shape
from niceiam.solvers.problem import Trajectory


def collapse(shape: Shape, path: Trajectory) -> str | None:
    """The warning for consumption that is not positive, which leaves welfare undefined."""
    if (path["consumption"] > 0).all():
        return None
    return (
        f"Consumption falls to zero or below, first {_first(shape, ~(path['consumption'] > 0))}. "
        "The numbers are kept as they are, and welfare is undefined."
    )


def binding_floor(shape: Shape, path: Trajectory) -> str | None:
    """The warning for an optimum that holds a group at the consumption floor."""
    if "consumption_floor" not in path:
        return None
    floor = float(path["consumption_floor"])
    held = path["consumption"] < floor + 1e-6 * max(floor, 1)
    if not held.any():
        return None
    return (
        f"The floor of {floor:g} thousand USD a head (parameters.consumption_floor) binds, first "
        f"{_first(shape, held)}. Without it the planner would leave that group less."
    )


def passed_limit(shape: Shape, path: Trajectory) -> str | None:
    """The warning for prices that meet the limit only under the damages that the planner saw."""
    peak = path["temperature"].max()
    if not shape.temperature_limit or peak <= path["max_temperature"] + 1e-6:
        return None
    return f"With the applied damages, warming peaks at {peak:.4f} °C, above the planner's limit."


def out_of_reach(shape: Shape, nearest: Trajectory, missed: int) -> str:
    """Why no policy is feasible, from the path that comes nearest."""
    listing = nearest.problem.listing
    culprit = [*listing.variables, *listing.limits][missed]
    name = culprit.parent_component().local_name
    if name == "temperature_limit":
        lowest = nearest["temperature"].max()
        return (
            f"The temperature limit of {nearest['max_temperature']:g} °C is infeasible: the lowest "
            f"peak that can be reached is {lowest:.3f} °C. Set policy.max_temperature to "
            f"{np.ceil(lowest * 1000) / 1000:g} or more."
        )
    if name == "consumption" and "consumption_floor" in nearest:
        c = nearest["consumption"]
        return (
            "The scenario is infeasible: no carbon price keeps every group above the floor of "
            f"{nearest['consumption_floor']:g} thousand USD a head. The best path leaves "
            f"{c.min():.4g} {_first(shape, c <= c.min() + 1e-6)}. Raise the elasticities of damage "
            "or abatement cost, lower the damages or the floor, or add redistribution."
        )
    return (
        f"The model is infeasible: on the path that comes nearest, {culprit.name} is "
        f"{nearest.point.levels[missed]:.6g}, outside [{nearest.case.lower[missed]:g}, "
        f"{nearest.case.upper[missed]:g}]. Loosen that limit, or those that stand against it."
    )


def _first(shape: Shape, where: NDArray[np.bool_]) -> str:
    t, r, j = np.argwhere(where)[0]
    return f"in {shape.years[t]}, in {shape.regions[r]}, group {j + 1}"
