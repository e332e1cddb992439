"""Lay a scenario's layers over each other, key by key, and refuse keys that do not exist."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from niceiam.scenario.keys import YEAR, ByYear, Folder, Key, nearest, quote
from niceiam.scenario.layers import Fault, KeyPath, Layer
from niceiam.scenario.schema import Section


class Entry(NamedTuple):
    """A value as it was written, and where. None unsets the key."""

    value: Any
    layer: Layer


class Merged:
    """The last word on each dotted key; a year of a price path counts as a key."""

    def __init__(self, layers: Sequence[Layer], keys: Mapping[str, Key]) -> None:
        self.keys = keys
        self.entries: dict[str, Entry] = {}
        self.faults: list[Fault] = []
        self.units: dict[Layer, Any] = {}  # the unit in which each layer wrote its prices
        self._sections = {name.rpartition(".")[0] for name in keys} - {""}
        self._sections |= {name for name, key in keys.items() if isinstance(key, ByYear)}
        for layer in layers:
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

    def _set(self, layer: Layer, path: KeyPath, value: Any) -> None:
        name, parent = ".".join(path), ".".join(path[:-1])
        if isinstance(self.keys.get(parent), ByYear):
            if YEAR.fullmatch(path[-1]):
                self.entries[name] = Entry(value, layer)
            else:
                problem = "this is not a year. Write each like '2015: 100', with the space."
                self.faults.append(layer.fault(path, problem))
        elif "." in path[-1] or (name not in self.keys and name not in self._sections):
            self.faults.append(layer.fault(path, f"unknown key. {self._advice(path)}"))
        elif name in self._sections:
            self._set_section(layer, path, value)
        elif name != "description" or not layer.inherited:
            if isinstance(self.keys[name], Folder) and isinstance(value, str | Path) and value:
                value = layer.folder / os.path.expanduser(value)  # noqa: PTH111 (never raises)
            self.entries[name] = Entry(value, layer)

    def _set_section(self, layer: Layer, path: KeyPath, value: Any) -> None:
        name = ".".join(path)
        if value is None:
            self.entries |= dict.fromkeys(self.under(name), Entry(None, layer))
        elif isinstance(value, Mapping | Section):
            for key, item in dict(value).items():
                self._set(layer, (*path, str(key)), item)
        else:
            inside = ", ".join(self._inside(name)[:4]) or "years, like {2015: 100}"
            problem = f"{quote(value)} is not a mapping. Set its keys as 'key: value': {inside}."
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
        homes = {name.rpartition(".")[2]: name for name in [*sorted(self._sections), *self.keys]}
        homes |= {symbol: name for name, key in self.keys.items() for symbol in key.symbols}
        siblings = self._inside(parent) if parent else ["extends", *self._inside("")]
        local = {name: f"{parent}.{name}".lstrip(".") for name in siblings}
        if guess := homes.get(word.casefold()):
            return f"Did you mean {guess}?"
        for names in (local, homes):
            if guess := nearest(word, names):
                return f"Did you mean {names[guess]}?"
        return f"The keys here are: {', '.join(siblings)}." if siblings else "Remove it."
