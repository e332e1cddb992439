"""Lay a scenario's layers over each other, key by key, and refuse keys that do not exist."""

import os
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from niceiam.scenario.keys import YEAR, ByYear, Folder, nearest, quote
from niceiam.scenario.layers import Fault, KeyPath, Layer
from niceiam.scenario.schema import Section, fixed_values, keys_of
from niceiam.scenario.specs import DEFAULT_MODEL, SPECS, Spec
from niceiam.scenario.varied import DISTRIBUTIONS, GRID, is_list, varied_key


class Entry(NamedTuple):
    """A value as it was written, and where. None unsets the key."""

    value: Any
    layer: Layer


def _model_of(layer: Layer) -> Spec | None:
    """The model that a layer names. Null is the default, and an unknown name is refused later."""
    name = layer.values.get(("model",), "")
    return SPECS.get(DEFAULT_MODEL if name is None else str(name).strip())


@cache
def _sections_of(model: str) -> frozenset[str]:
    keys = keys_of(model)
    sections = {name.rpartition(".")[0] for name in [*keys, *SPECS[model].lacks]} - {""}
    paths = {name for name, key in keys.items() if isinstance(key, ByYear)}
    return frozenset({*sections, *paths, GRID, DISTRIBUTIONS})


def _located(value: Any, layer: Layer) -> Any:
    """A folder's name as a path from the layer's own folder."""
    if isinstance(value, str | Path) and value:
        return layer.folder / os.path.expanduser(value)  # noqa: PTH111 (never raises)
    return value


class Merged:
    """The last word on each dotted key; a year of a price path, or a varied key, counts as one.

    Each layer is read against the model named up to it. `spec` and `keys` end as the last one's.
    """

    def __init__(self, layers: Sequence[Layer]) -> None:
        self.entries: dict[str, Entry] = {}
        self.faults: list[Fault] = []
        self.notes: list[str] = []
        self.units: dict[Layer, Any] = {}  # the unit in which each layer wrote its prices
        self._use(next(filter(None, map(_model_of, layers)), SPECS[DEFAULT_MODEL]))
        for layer in layers:
            if (spec := _model_of(layer)) and spec is not self.spec:
                self._drop_foreign(spec)
                self._use(spec)
            for path, value in layer.values.items():
                self._set(layer, path, value)
            unit = self.entries.get("policy.unit")
            self.units[layer] = unit.value if unit else None

    def under(self, section: str) -> dict[str, Entry]:
        """The entries that give a value inside a section."""
        return {
            name: entry
            for name, entry in self.entries.items()
            if name.startswith(f"{section}.") and entry.value is not None
        }

    def _use(self, spec: Spec) -> None:
        self.spec, self.keys = spec, keys_of(spec.name)
        self._sections = _sections_of(spec.name)

    def _drop_foreign(self, new: Spec) -> None:
        """Leave behind what belongs to the present model. Parameters do, whatever their names."""
        for name, (value, layer) in list(self.entries.items()):
            default = self.keys[name].default if name in self.keys else None
            chosen = value is not None and value != default
            key = name.removeprefix(f"{GRID}.").removeprefix(f"{DISTRIBUTIONS}.")
            if key.startswith("parameters.") or {key, key.rpartition(".")[0]} & {*new.lacks}:
                del self.entries[name]
                if chosen:
                    self.notes.append(
                        f"Dropped {name}, inherited from {layer.source}: "
                        f"it was set for {self.spec.name}, and the model is now {new.name}."
                    )
            elif layer.complete and not chosen:
                del self.entries[name]

    def _set(self, layer: Layer, path: KeyPath, value: Any) -> None:
        name, parent = ".".join(path), ".".join(path[:-1])
        if len(path) > 2 and f"{path[0]}.{path[1]}" in (GRID, DISTRIBUTIONS):
            self._set_varied(layer, path, value)
        elif isinstance(self.keys.get(parent), ByYear):
            if YEAR.fullmatch(path[-1]):
                self.entries[name] = Entry(value, layer)
            else:
                problem = "this is not a year. Write each like '2015: 100', with the space."
                self.faults.append(layer.fault(path, problem))
        elif why := self.spec.lacks.get(name) or self.spec.lacks.get(parent):
            # A scenario's own sections, passed back in, hold the fixed values.
            fixed = fixed_values(self.spec.name).get(name)
            if value is not None and not (type(value) is type(fixed) and value == fixed):
                self.faults.append(layer.fault(path, f"{self.spec.name} has no such key: {why}"))
        elif "." in path[-1] or (name not in self.keys and name not in self._sections):
            self.faults.append(layer.fault(path, f"unknown key. {self._advice(path)}"))
        elif name in self._sections:
            self._set_section(layer, path, value)
        elif name != "description" or not layer.inherited:
            if isinstance(self.keys[name], Folder):
                value = _located(value, layer)
            self.entries[name] = Entry(value, layer)

    def _set_varied(self, layer: Layer, path: KeyPath, value: Any) -> None:
        """A key of a sweep, written with dots or nested. A new kind of distribution starts anew."""
        section, name = ".".join(path[:2]), ".".join(path[2:])
        parent, _, last = name.rpartition(".")
        if section == DISTRIBUTIONS and varied_key(self.keys, parent):
            name, value = parent, {last: value}
        key, problem = varied_key(self.keys, name), None
        if name == "description" or name.partition(".")[0] == "sweep":
            problem = "this key cannot be varied. Remove it."
        elif name in self.spec.lacks:
            problem = f"{self.spec.name} has no such key: {self.spec.lacks[name]}"
        elif name in self._sections and (value is None or isinstance(value, Mapping)):
            self._set_section(layer, path, value)
        elif name in self._sections:
            inside = (self._inside(name) or [str(self.spec.years[-1])])[0]
            problem = f"this is a section. Vary a key in it, like {name}.{inside}."
        elif key is None:
            problem = f"unknown key. {self._advice(tuple(name.split('.')))}"
        else:
            old, _ = self.entries.get(f"{section}.{name}", (None, None))
            if isinstance(old, Mapping) and isinstance(value, Mapping):
                same_kind = value.get("kind", old.get("kind")) == old.get("kind")
                value = {**old, **value} if same_kind else value
            elif isinstance(key, Folder) and is_list(value):
                value = [_located(folder, layer) for folder in value]
            self.entries[f"{section}.{name}"] = Entry(value, layer)
        if problem:
            self.faults.append(layer.fault(path, problem))

    def _set_section(self, layer: Layer, path: KeyPath, value: Any) -> None:
        name = ".".join(path)
        if value is None:
            self.entries |= dict.fromkeys(self.under(name), Entry(None, layer))
        elif isinstance(value, Mapping | Section):
            for key, item in dict(value).items():
                self._set(layer, (*path, str(key)), item)
        else:
            fix = "Remove it."
            if name in self.keys or self._inside(name):
                inside = ", ".join(self._inside(name)[:4]) or "years, like {2015: 100}"
                if name in (GRID, DISTRIBUTIONS):
                    inside = "dotted ones, like climate.sensitivity"
                fix = f"Set its keys as 'key: value': {inside}."
            problem = f"{quote(value)} is not a mapping. {fix}"
            self.faults.append(layer.fault(path, problem))

    def _inside(self, section: str) -> list[str]:
        prefix = f"{section}." if section else ""
        names = (name.removeprefix(prefix) for name in self.keys if name.startswith(prefix))
        return list(dict.fromkeys(name.partition(".")[0] for name in names))

    def _advice(self, path: KeyPath) -> str:
        """The key that was most likely meant: here, in another section, or by its symbol."""
        word, parent = path[-1], ".".join(path[:-1])
        if ":" in word:
            return "Put a space after the colon."
        if word == "extends":
            return "It belongs at the top level of a scenario file."
        if ".".join(path) in self.keys:
            return "Dots are for --set. Here, put each key inside its section."
        # Of keys that share a name or a symbol, the last here wins: this section's, or the first.
        keys = sorted(self.keys, key=lambda name: name.rpartition(".")[0] != parent)[::-1]
        homes = {name.rpartition(".")[2]: name for name in [*sorted(self._sections), *keys]}
        homes |= {name: name for name in self._inside("")}
        homes |= {symbol: name for name in keys for symbol in self.keys[name].symbols}
        siblings = self._inside(parent) if parent else ["extends", *self._inside("")]
        local = {name: f"{parent}.{name}".lstrip(".") for name in siblings}
        if guess := homes.get(word.casefold()):
            return f"Did you mean {guess}?"
        owners = [spec.name for spec in SPECS.values() if word in spec.parameters]
        if parent == "parameters" and owners:
            return f"It belongs to {', '.join(owners)}, not to {self.spec.name}. Remove it."
        for names in (local, homes):
            if guess := nearest(word, names):
                return f"Did you mean {names[guess]}?"
        return f"The keys here are: {', '.join(siblings)}." if siblings else "Remove it."
