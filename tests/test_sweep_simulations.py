"""Batched simulations equal lone solves."""

import numpy as np
import pytest

from niceiam import InputError, load_scenario, solve
from niceiam.sweeps import evaluate, simulations
from niceiam.sweeps.outcomes import PATHS

KEYS = [
    *("climate.sensitivity", "distribution.damage_elasticity", "welfare.inequality_aversion"),
    *("distribution.abatement_cost_elasticity", "welfare.time_preference"),
    *("redistribution.flat_tax", "redistribution.aid.rate"),
]
SETTINGS = {
    "end_year": 2305,
    "policy": {"kind": "given", "unit": "usd_per_tco2", "prices": {2015: 5, 2200: 60}},
}


@pytest.mark.parametrize("unit", [{}, {"reference_region": "India", "reference_group": 2}])
def test_each_case_equals_a_lone_solve(unit):
    base = load_scenario("dennig2015/no-policy-xi-1", SETTINGS | {"scc": unit})
    low, high = [1.5, -1, 0, -1, 0, 0, 0], [6, 2, 3, 2, 0.05, 0.05, 0.001]
    rows = np.random.default_rng(5).uniform(low, high, (54, 7)).tolist()
    rows[26][2], rows[27][0] = 1, 99.0  # log utility has another shape; this one is out of range
    assert simulations.can_batch(base, KEYS)
    assert sum(simulations.fits(base, KEYS, rows)) == 52

    outcomes = evaluate.evaluate(base, KEYS, rows)

    paths = np.split(outcomes.paths, np.cumsum(outcomes.periods))
    for i, row in enumerate(rows):
        try:
            alone = solve(load_scenario(base, dict(zip(KEYS, row, strict=True))))
        except InputError:
            assert outcomes.status[i] == "invalid"
            continue
        world = alone.world
        assert (outcomes.status[i], outcomes.message[i]) == (alone.status, " ".join(alone.warnings))
        np.testing.assert_allclose(paths[i], world[list(PATHS)], rtol=1e-10)
        welfare, _, _, scc = outcomes.numbers[i]
        np.testing.assert_allclose(welfare, alone.welfare or np.nan, rtol=1e-10)
        # A difference quotient against a derivative.
        np.testing.assert_allclose(scc, world.scc_usd_per_tco2[1], rtol=1e-5)
    assert 2 < np.isnan(outcomes.numbers[:, 0]).sum() < 40, "some cases collapse, and some do not"
