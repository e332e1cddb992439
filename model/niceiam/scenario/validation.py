"""Turn layers into a complete set of values, finding every fault on the way."""

from collections.abc import Sequence
from typing import Any

from niceiam.errors import InputError
from niceiam.scenario.keys import ByYear, Key, not_one_of
from niceiam.scenario.layers import Fault, Layer
from niceiam.scenario.merging import Entry, Merged
from niceiam.scenario.specs import IGNORED_BY_ALL, Ignored


class Validation:
    """The values, faults and notes of some layers.

    `values` lacks each key that could not be read, so that no rule builds on a faulty value.
    With `whole` false a parent is missing, and only each value by itself can be judged.
    """

    def __init__(self, layers: Sequence[Layer], whole: bool = True) -> None:
        self.layers = list(layers)
        self.merged = Merged(layers)
        self.spec, self.keys = self.merged.spec, self.merged.keys
        self.faults: list[Fault] = self.merged.faults
        self.notes: list[str] = self.merged.notes
        self.values: dict[str, Any] = dict.fromkeys(self.spec.lacks)
        self._origins = {name: entry.layer for name, entry in self.merged.entries.items()}
        for name, key in self.keys.items():
            if isinstance(key, ByYear):
                self._read_years(name, key)
            else:
                self._read(name, key)
        if whole:
            for rule in (*self.spec.ignored, *IGNORED_BY_ALL):
                self._drop_ignored(rule)
            self._check_given_policy()
            self._check_mean_temperature()
            self._check_reference_group()
            self._check_against_builtin_tables()

    def tree(self) -> dict[str, Any]:
        """The values, nested as in a file."""
        tree: dict[str, Any] = {}
        for name, value in self.values.items():
            *sections, last = name.split(".")
            branch = tree
            for section in sections:
                branch = branch.setdefault(section, {})
            branch[last] = value
        return tree

    def _refuse(self, name: str, problem: str) -> None:
        self.faults.append(self._origins[name].fault(name, problem))

    def _parse(self, name: str, key: Key, entry: Entry) -> Any:
        """The entry's value, or None once its fault is recorded."""
        try:
            if isinstance(entry.value, dict) and not entry.value:
                raise InputError("there is no value. Write one, or null to unset the key.")
            return key.read(entry.value)
        except InputError as error:
            self._refuse(name, str(error))
            return None

    def _read(self, name: str, key: Key) -> None:
        entry = self.merged.entries.get(name)
        if entry is None or entry.value is None:
            self.values[name] = key.default
        elif (value := self._parse(name, key, entry)) is not None:
            self.values[name] = value

    def _read_years(self, name: str, key: ByYear) -> None:
        entries = self.merged.under(name)
        path = {
            int(year.rpartition(".")[2]): self._parse(year, key, entry)
            for year, entry in sorted(entries.items())
        }
        if entries:
            self._origins[name] = max((e.layer for e in entries.values()), key=self.layers.index)
        misshapen = any(f"{fault.key}.".startswith(f"{name}.") for fault in self.faults)
        if not misshapen:
            self.values[name] = path or None

    def _drop_ignored(self, rule: Ignored) -> None:
        if rule.setting not in self.values or not rule.applies(self.values[rule.setting]):
            return
        # A setting left at its default comes from the choice of model.
        cause = self._origins.get(rule.setting) or self._origins.get("model", self.layers[0])
        for name in rule.keys:
            if name not in self.values:
                continue
            if not self.keys[name].is_default(self.values[name]):
                origin = self._origins[name]
                # To the overrides, what the file itself sets is inherited too.
                if origin.inherited or self.layers.index(origin) < self.layers.index(cause):
                    self.notes.append(
                        f"Dropped {name}, inherited from {origin.source}: "
                        f"it has no effect {rule.when}."
                    )
                else:
                    fix = f"Remove it, or change {rule.setting}."
                    self._refuse(name, f"this has no effect {rule.when}. {fix}")
            self.values[name] = self.keys[name].default

    def _check_given_policy(self) -> None:
        if self.values.get("policy.kind") != "given":
            return
        needs = {
            "policy.prices": "Add them, like 'prices: {2015: 100, 2105: 500}'.",
            "policy.unit": "Add 'unit: usd_per_tc' or 'unit: usd_per_tco2'.",
        }
        for name, fix in needs.items():
            if name in self.values and self.values[name] is None:
                self._refuse("policy.kind", f"a given policy needs {name}. {fix}")
        unit = self.values.get("policy.unit")
        relabelled = [
            name.rpartition(".")[2]
            for name, entry in sorted(self.merged.under("policy.prices").items())
            if self.merged.units[entry.layer] not in (None, unit)
        ]
        if unit and relabelled:
            years = ", ".join(relabelled[:8]) + (", ..." if len(relabelled) > 8 else "")
            self._refuse(
                "policy.unit",
                f"the inherited prices of {years} were not written in {unit}. "
                "Keep their unit, or set each of those years anew or to null.",
            )

    def _check_mean_temperature(self) -> None:
        name, years = "policy.max_mean_temperature", self.spec.years
        needed = years[0] + 100 - years.step
        if self.values.get(name) and self.values.get("end_year", needed) < needed:
            self._refuse(
                name, f"the run is shorter than 100 years. Set end_year to {needed} or later."
            )

    def _check_reference_group(self) -> None:
        name = "scc.reference_group"
        group, groups = self.values.get(name), self.values.get("distribution.groups")
        if group and groups and group > groups:
            self._refuse(
                name,
                f"there is no group {group}, since distribution.groups is {groups}. "
                "Name a lower one, or null for all.",
            )

    def _check_against_builtin_tables(self) -> None:
        """A user's own tables have their own groups and regions, which the model checks."""
        if "data" not in self.values or self.values["data"] is not None:
            return
        groups = self.values.get("distribution.groups")
        if groups is not None and groups not in self.spec.groups:
            counts = " or ".join(map(str, self.spec.groups))
            self._refuse(
                "distribution.groups",
                f"the built-in tables allow {counts} groups, not {groups}. "
                "For another number, name your own tables under 'data'.",
            )
        region = self.values.get("scc.reference_region")
        if region is not None and region not in self.spec.regions:
            self._refuse("scc.reference_region", not_one_of(region, self.spec.regions))
        name = "redistribution.aid.donors"
        donors = self.values.get(name, ())
        for donor in donors:
            if donor not in self.spec.aid_regions:
                self._refuse(name, not_one_of(donor, self.spec.aid_regions))
        if set(donors) >= set(self.spec.aid_regions):
            self._refuse(name, "every region is a donor, so none receives. Leave one out.")
