"""Families and densities."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from . import _native
from ._results import Result, Results
from ._spelling import listed, text


def family(name: str, argument: int | Sequence[int] | None = None, *, count: int = 5) -> Results:
    """The `count` lowest members of a family, such as ("theorem5", 8), and its identity."""
    if not 0 <= count < 2**32:
        raise ValueError(f"{count} is no possible number of members")
    spelled = (
        listed(argument) if argument is None or isinstance(argument, Sequence) else text(argument)
    )
    heading, rows = _native.family(name, spelled, count)
    return Results((Result(**row) for row in rows), *heading)


@dataclass(frozen=True)
class Density:
    """Heath-Brown's density for the sum `k`: solutions for each factor e in the height."""

    k: int
    product: float
    density: float
    primitive_density: float

    def factor(self, p: int) -> float:
        """The local factor at a prime below a million."""
        factor = _native.density(self.k, [p])[3][0] if 0 < p < 2**32 else None
        if factor is None:
            raise ValueError(f"{p} is no prime below a million")
        return factor

    def expected(self, height: float, min_height: float = 1) -> float:
        """The number of solutions to expect in a range of heights."""
        if min_height <= 0:
            raise ValueError("the least height must be positive")
        return self.density * math.log(height / min_height) if height > min_height else 0.0


def density(k: int) -> Density:
    """The conjectured density of the solutions of x^3 + y^3 + z^3 = k."""
    # Whatever is out of range stays so, and gets the usual message.
    return Density(int(k), *_native.density(max(-(10**19), min(k, 10**19)), [])[:3])
