"""The geometry of the chart of classes by v."""

from collections import defaultdict
from math import ceil, log10
from typing import Any

from catalogue.store.status import Status

_LEFT, _RIGHT, _TOP, _BASE = 62, 630, 12, 212
_LAST_V = 99


def chart(rows: list[Status]) -> dict[str, Any]:
    """Return bars and ticks for the cyclic groups up to v = 99, on a logarithmic scale."""
    by_v = defaultdict(list)
    for row in rows:
        if row.is_cyclic and row.parameters.v <= max(_LAST_V, rows[0].parameters.v):
            by_v[row.parameters.v].append(row)
    totals = {v: sum(row.classes for row in sets) for v, sets in by_v.items()}
    first, span = min(totals), max(totals) - min(totals) + 1
    decades = max(1, ceil(log10(max(1, *totals.values()))))
    step = min((_RIGHT - _LEFT) / span, 40)

    def x(v: int) -> float:
        return round(_LEFT + (v - first + 0.5) * step, 1)

    def y(count: float) -> float:
        """The base stands for a third of a class, so that one class shows."""
        return round(_BASE - (_BASE - _TOP) * (log10(count) + 0.5) / (decades + 0.5), 1)

    return {
        "left": _LEFT,
        "right": _RIGHT,
        "base": _BASE,
        "width": round(step * 0.8, 1),
        "bars": [
            {
                "v": v,
                "classes": n,
                "x": x(v),
                "y": y(n),
                "complete": all(s.complete for s in by_v[v]),
            }
            for v, n in totals.items()
            if n
        ],
        "levels": [(y(10**k), 10**k) for k in range(decades + 1)],
        "ticks": [(x(v), v) for v in range(first, first + span) if span < 15 or v % 10 == 0],
    }
