"""FUND 3.9 (Anthoff and Tol) without climate policy: a yearly forward simulation.

Parameters keep FUND's names. Money is in billion 1995 USD a year and population in millions.
In each module, `last` is the state of the year before.
"""

from niceiam.models.fund39.results import columns, warnings
from niceiam.models.fund39.simulation import SECTORS, Paths, prepare, simulate

__all__ = ["SECTORS", "Paths", "columns", "prepare", "simulate", "warnings"]
