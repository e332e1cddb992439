"""Each model's grid, defaults and parameters, known without importing the model."""

from niceiam.scenario.specs import nice2015
from niceiam.scenario.specs.spec import Ignored, Spec

SPECS = {spec.name: spec for spec in [nice2015.SPEC]}
DEFAULT_MODEL = nice2015.SPEC.name

__all__ = ["DEFAULT_MODEL", "SPECS", "Ignored", "Spec"]
