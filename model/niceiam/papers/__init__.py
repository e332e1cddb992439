"""The papers that can be reproduced. Each module or package here is one, found by its name.

A paper defines `TITLE`, and `STEPS`: a mapping from a few words of progress to a function. That
function is given `solve`, and yields the figures, tables and rows of `niceiam.reproduction`.
"""

import pkgutil
from importlib import import_module
from types import ModuleType

from niceiam.errors import InputError


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def find(name: str) -> ModuleType:
    if name not in names():
        raise InputError(f"There is no paper named {name!r}. Choose from: {', '.join(names())}.")
    return import_module(f"{__name__}.{name}")
