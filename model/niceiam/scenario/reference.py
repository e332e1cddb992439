"""Print the reference page of scenario keys, which is kept as docs/scenarios.md."""

import sys
from collections.abc import Iterable

from niceiam.scenario.keys import Key
from niceiam.scenario.loading import MAX_FILES, builtin_scenarios
from niceiam.scenario.reading import MAX_BYTES, MAX_DEPTH, MAX_VALUES
from niceiam.scenario.schema import keys_of
from niceiam.scenario.specs import SPECS, Spec
from niceiam.scenario.starter import as_yaml

_OPENING = """\
<!-- Generated: python -m niceiam.scenario.reference > docs/scenarios.md -->
# Scenarios

A scenario is a YAML file that decides a run. Only `model` or `extends` is required.

```yaml
extends: dennig2015/xi-0
description: A lower discount rate, with a flat tax
welfare:
  time_preference: 1%
redistribution:
  flat_tax: 0.2
```

`niceiam new FILE` writes a commented starter file, `niceiam check FILE` lists every fault with its
line and key, and `niceiam show FILE` prints the scenario with all its defaults.

In the tables below, `welfare.time_preference` is the key `time_preference` in the section
`welfare`. Numbers take a decimal point, and may be written like `1e-3`. A *fraction* may also be
written as a percentage: `1.5%` is 0.015.
"""

_CLOSING = f"""\
## Given prices

```yaml
model: nice2015
policy:
  kind: given
  unit: usd_per_tco2
  prices: {{2025: 50, 2100: 300}}
```

A given policy needs both `prices` and `unit`. Prices may name any years. They are interpolated
linearly, zero before the first year and held after the last.

## Inheritance

`extends` names a file, relative to this one, or a built-in scenario; a file of that name comes
first. Mappings merge key by key, and a list replaces the inherited one. `null` unsets a key or a
whole section, which returns to its defaults. A section with nothing under it changes nothing.

`policy.prices` is a mapping too, so a child's years join its parent's; `2100: null` removes one.
A change of `policy.unit` is refused while any inherited price remains in the old unit.

## Overrides

`--set KEY=VALUE` acts like one more file that extends the scenario. The value is read as YAML,
and a `data` folder is relative to the working directory.

```
niceiam solve dennig2015/xi-0 --set welfare.time_preference=1% --set damages.seen_by_planner=null
```

In Python:

```python
from niceiam import Scenario, load_scenario

varied = load_scenario("dennig2015/xi-0", {{"climate.sensitivity": 4.5}})
fresh = Scenario(model="nice2015", distribution={{"damage_elasticity": 0}})
```

## Limits

A file holds one YAML 1.2 document, without tags or `<<` merges, in UTF-8, UTF-16 or Windows-1252.
It may have up to {MAX_BYTES // 1000} kB and {MAX_VALUES:,} values (counting what aliases repeat),
nested up to {MAX_DEPTH} deep. A chain of `extends` may have up to {MAX_FILES} files.
"""


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (f"| {' | '.join(row)} |\n" for row in [header, ("---",) * len(header), *rows])
    return "".join(lines)


def _key_table(keys: Iterable[tuple[str, Key]]) -> str:
    rows = (
        (f"`{name}`", key.meaning, key.unit, f"`{as_yaml(key.default)}`", key.allowed())
        for name, key in keys
    )
    return _table(("Key", "Meaning", "Unit", "Default", "Allowed"), rows)


def _model_parts(spec: Spec) -> list[str]:
    keys = [item for item in keys_of(spec.name).items() if not item[0].startswith("parameters.")]
    ignored = ((", ".join(f"`{key}`" for key in rule.keys), rule.when) for rule in spec.ignored)
    return [
        f"## Keys of `{spec.name}`\n",
        f"{spec.title}, from {spec.years[0]} in steps of {spec.years.step} years.\n",
        _key_table(keys),
        f"The built-in tables allow {' or '.join(map(str, spec.groups))} groups, "
        f"and have these regions: {', '.join(spec.regions)}.\n",
        "### Under `parameters`\n",
        _key_table(spec.parameters.items()),
        "### Keys without effect\n",
        "A value that differs from the default and would have no effect is refused. If it is\n"
        "inherited, or loses its effect through an override, it is dropped with a note.\n",
        _table(("Keys", "Have no effect"), ignored),
    ]


def page() -> str:
    """The whole page, as Markdown."""
    builtins = ((f"`{name}`", text) for name, text in builtin_scenarios().items())
    parts = [_OPENING, "## Built-in scenarios\n", _table(("Name", "Description"), builtins)]
    for spec in SPECS.values():
        parts += _model_parts(spec)
    return "\n".join([*parts, _CLOSING])


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())  # UTF-8 whatever the console's code page
