"""One module a model: `prepare` turns a scenario into numbers, and `build` into a ConcreteModel."""

from importlib import import_module
from types import ModuleType

from niceiam.scenario import Scenario


def module_of(model: str) -> ModuleType:
    return import_module(f"niceiam.models.{model}")


def check_inputs(scenario: Scenario) -> None:
    """Read the scenario's tables, and raise an InputError if they have a fault."""
    module_of(scenario.model).prepare(scenario)
