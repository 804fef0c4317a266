"""The geometry of the chart of classes by v, and of the picture of all orders."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil, log10
from typing import Any

from catalogue.publish.orders import Order
from catalogue.store.status import Status

_LEFT, _RIGHT, _TOP, _BASE = 62, 630, 12, 212
_LAST_V = 99
_ACROSS, _PITCH = 50, 11.5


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


def mosaic(orders: Sequence[Order]) -> dict[str, Any]:
    """Return a square for each order, in rows of fifty, with a label for every fifth row."""
    places = [divmod(i, _ACROSS) for i in range(len(orders))]
    squares = [
        (_LEFT + column * _PITCH, _TOP + row * _PITCH, order)
        for (row, column), order in zip(places, orders, strict=True)
    ]
    return {
        "left": _LEFT,
        "side": _PITCH - 1,
        "height": squares[-1][1] + _PITCH,
        "squares": squares,
        "labels": [(y + _PITCH - 2, order.order) for _, y, order in squares[:: 5 * _ACROSS]],
    }
