"""The form in which a model states what a scenario may ask of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from niceiam.scenario.keys import Key


@dataclass(frozen=True)
class Ignored:
    """`keys` have no effect where `applies` holds for the value of the key `setting`."""

    keys: tuple[str, ...]
    setting: str
    applies: Callable[[Any], bool]
    when: str


@dataclass(frozen=True)
class Spec:
    """A model's facts. `regions` and `groups` are those of its built-in tables."""

    name: str
    title: str
    years: range
    first_end_year: int
    regions: tuple[str, ...]
    groups: tuple[int, ...]
    policy_kinds: tuple[str, ...]
    defaults: Mapping[str, Any]
    parameters: Mapping[str, Key]
    ignored: tuple[Ignored, ...]
