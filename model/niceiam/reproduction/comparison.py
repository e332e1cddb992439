"""Our numbers against the published ones: one row, and one verdict, for each."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

AGREES, HOLDS, KNOWN, OURS_ONLY, FAILS = "agrees", "holds", "known difference", "ours only", "FAILS"


class Tolerance(NamedTuple):
    """A largest gap: a fraction of the published value if `relative`, and else in its unit."""

    size: float
    relative: bool

    def show(self, gap: float, sign: str = "") -> str:
        return f"{100 * gap:{sign}.3g}%" if self.relative else f"{gap:{sign}.3g}"


def relative(size: float) -> Tolerance:
    return Tolerance(size, relative=True)


def absolute(size: float) -> Tolerance:
    return Tolerance(size, relative=False)


class Known(NamedTuple):
    """Why a gap may pass its tolerance, and the size, in the same terms, past which it fails."""

    reason: str
    bound: float


@dataclass(frozen=True)
class Row:
    """One line of the comparison. A curve is shown at the point `at`, where its gap is largest."""

    item: str
    verdict: str
    unit: str = ""
    at: str = ""
    published: float | None = None
    ours: float | None = None
    gap: float | None = None
    tolerance: Tolerance | None = None
    bound: float | None = None
    note: str = ""


def compare(
    item: str,
    unit: str,
    ours: "float | pd.Series",
    published: "float | pd.Series",
    tolerance: Tolerance,
    known: Known | None = None,
    note: str = "",
) -> Row:
    """Compare a number, or a curve at every published point. A point that we lack fails."""
    theirs = pd.Series(published, dtype=float)
    mine = pd.Series(ours, dtype=float).reindex(theirs.index)
    gaps = mine - theirs
    if tolerance.relative:
        gaps = (gaps / theirs.abs()).mask(gaps == 0, 0)
    sizes = gaps.abs().fillna(np.inf).to_numpy()
    worst = int(sizes.argmax())
    # A value that was rounded at exactly one half must not fail on the last bit of a float.
    size = sizes[worst] * (1 - 1e-9)
    verdict = AGREES if size <= tolerance.size else FAILS
    if known and verdict == FAILS:
        verdict = KNOWN if size <= known.bound else FAILS
        note = known.reason if verdict == KNOWN else f"Past its known bound. {known.reason}"
    point = theirs.index[worst]
    at = " ".join(map(str, point)) if isinstance(point, tuple) else str(point)
    return Row(
        item,
        verdict,
        unit,
        at=at if isinstance(published, pd.Series) else "",
        published=theirs.iloc[worst],
        ours=mine.iloc[worst],
        gap=gaps.iloc[worst],
        tolerance=tolerance,
        bound=known.bound if known else None,
        note=note,
    )


def claim(item: str, holds: bool | np.bool_, note: str = "") -> Row:
    """A statement in words; `note` gives the evidence."""
    return Row(item, HOLDS if holds else FAILS, note=note)


def ours_only(item: str, unit: str, ours: float, note: str = "") -> Row:
    """A result of ours for which nothing is published. It fails only if it is not a number."""
    return Row(item, OURS_ONLY if np.isfinite(ours) else FAILS, unit, ours=float(ours), note=note)


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    """The comparison as it is saved. A relative gap, tolerance or bound is a fraction."""
    return pd.DataFrame(
        {
            "item": row.item,
            "verdict": row.verdict,
            "unit": row.unit,
            "at": row.at,
            "published": row.published,
            "ours": row.ours,
            "gap": row.gap,
            "tolerance": row.tolerance and row.tolerance.size,
            "known_bound": row.bound,
            "gap_kind": row.tolerance and ("relative" if row.tolerance.relative else "absolute"),
            "note": row.note,
        }
        for row in rows
    )
