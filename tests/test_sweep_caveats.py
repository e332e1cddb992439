"""A sweep says when its cases' numbers are not in one unit."""

import pytest

from niceiam import load_scenario, sweep
from niceiam.sweeps.caveats import caveats
from niceiam.sweeps.design import design_of

DAMAGE = {"parameters.damage_scale": [1, 3]}


def said(name, vary, overrides=None):
    scenario = load_scenario(name, overrides)
    return " ".join(caveats(scenario, design_of(scenario, vary)))


def test_negishi_welfare_is_comparable_only_while_the_baseline_stays():
    assert "across parameters.damage_scale" in said("rice2010/optimal", DAMAGE)
    assert not said("rice2010/optimal", {"policy.max_temperature": [2, 2.5]})
    assert not said("rice2010/optimal", DAMAGE, {"welfare.weights": "population"})
    assert not said("dennig2015/xi-0", DAMAGE)


@pytest.mark.parametrize(("name", "words"), [("rice", "dollars of 2014"), ("fund", "it is 12.3")])
def test_a_case_under_the_papers_conventions_says_so(name, words):
    with pytest.warns(UserWarning, match="conventions of Anthoff"):
        cases = sweep(f"anthoff2019/{name}", {"scc.conventions": ["model", "anthoff2019"]}).cases

    assert [words in message for message in cases.message] == [False, True]
