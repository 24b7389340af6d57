"""Spells numbers and equations, also those of SymPy and Sage, as the command line reads them."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

FIRST_NAMES = "xyzwXYZW"


def text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        # `str` refuses integers of more than 4300 digits.
        return format(Decimal(int(value)), "f")
    return str(value)


def listed(values: str | Iterable[object] | None, separator: str = ",") -> str | None:
    if values is None or isinstance(values, str):
        return values
    return separator.join(text(value) for value in values)


def options(named: Mapping[str, object]) -> list[str]:
    """A flag for True, nothing for False or None, and else the option with its value."""
    words = []
    for name, value in named.items():
        option = "--" + name.replace("_", "-")
        if value is True:
            words.append(option)
        elif value is not None and value is not False:
            words.append(f"{option}={text(value)}")
    return words


@dataclass
class System:
    """Equations as text, with their variables if the objects say which those are."""

    equations: list[str]
    variables: list[str] | None = None
    excluded: tuple[str, ...] = ()

    def line(self) -> str:
        """As a line of a batch, which takes its variables from the text alone."""
        names = self.variables or []
        if self.excluded or names != sorted(names, key=_rank):
            raise ValueError(
                "a batch takes no affine cone, and orders variables x, y, z, w, a, ..."
            )
        line = ", ".join(own.strip() for own in self.equations)
        unused = [name for name in names if not re.search(rf"\b{re.escape(name)}\b", line)]
        return line + "".join(f" + 0*{name}" for name in unused)


def _rank(name: str) -> tuple[int, str, int]:
    stem = name.rstrip("0123456789")
    letters = stem.rstrip("_")
    first = FIRST_NAMES.index(letters) if letters in list(FIRST_NAMES) else len(FIRST_NAMES)
    return first, letters, int(name[len(stem) :] or -1)


def _check_ring(thing: Any, field: int | None) -> None:
    """Coefficients of any other ring would be misread as rational numbers."""
    ring = thing.base_ring()
    is_rational = str(ring) in ("Rational Field", "Integer Ring")
    if not is_rational and not (field and str(ring) == f"Finite Field of size {field}"):
        raise ValueError(f"the coefficients must be rational, but they are in {ring}")


def _scheme(scheme: Any) -> System:
    _check_ring(scheme, None)
    if hasattr(scheme, "a_invariants"):
        return System([f"[{listed(scheme.a_invariants())}]"])
    if hasattr(scheme, "hyperelliptic_polynomials"):
        f, h = (listed(polynomial.list()) for polynomial in scheme.hyperelliptic_polynomials())
        return System([f"[[{f}],[{h}]]"])
    space, polynomials = scheme.ambient_space(), scheme.defining_polynomials()
    names = list(space.variable_names())
    if not re.match("(Affine|Projective) Space", str(space)):
        raise ValueError(f"a variety must lie in an affine or a projective space, not in {space}")
    if space.is_projective() or not all(polynomial.is_homogeneous() for polynomial in polynomials):
        return System([str(polynomial) for polynomial in polynomials], names)
    # An affine cone would be read as projective, so it gets its denominator here.
    last = next(name for name in ("Z", "D", "DENOMINATOR") if name not in names)
    return System([str(polynomial) for polynomial in polynomials], [*names, last], (last,))


def _equation(equation: Any, field: int | None) -> tuple[str, list[str], bool]:
    """Its text, its variables, and whether those come in an order of their own."""
    if hasattr(equation, "free_symbols") and not getattr(equation, "is_Matrix", False):
        if hasattr(equation, "gens"):
            if equation.domain.is_FiniteField:
                raise ValueError(f"the coefficients must be rational, but are in {equation.domain}")
            extra = sorted(map(str, equation.free_symbols - set(equation.gens)), key=_rank)
            return str(equation.as_expr()), [*map(str, equation.gens), *extra], True
        if equation.is_Relational and not equation.is_Equality:
            raise ValueError(f"{equation} is no equation")
        shown = f"{equation.lhs} = {equation.rhs}" if equation.is_Equality else str(equation)
        return shown, list(map(str, equation.free_symbols)), False
    if hasattr(equation, "is_relational"):
        return str(equation), list(map(str, equation.variables())), False
    if hasattr(equation, "parent") and hasattr(equation, "numerator"):
        _check_ring(equation, field)
        return str(equation), list(equation.parent().variable_names()), True
    raise TypeError(f"expected an equation, as text or from SymPy or Sage, not {equation!r}")


def _is_number(entry: object) -> bool:
    return isinstance(entry, numbers.Number)


def system(given: object, field: int | None = None) -> System:
    """Of one equation, a list of them, a list of coefficients, or a curve or ideal of Sage."""
    if hasattr(given, "ambient_space"):
        return _scheme(given)
    if hasattr(given, "groebner_basis") and hasattr(given, "gens"):
        given = list(given.gens())
    if isinstance(given, (list, tuple)) and given:
        if all(map(_is_number, given)):
            return System([f"[{listed(given)}]"])
        if all(isinstance(entry, (list, tuple)) for entry in given):
            return System(["[" + ",".join(f"[{listed(entry)}]" for entry in given) + "]"])
    items: Sequence[object] = given if isinstance(given, (list, tuple)) else [given]
    read = [
        (item, [], False) if isinstance(item, str) else _equation(item, field) for item in items
    ]
    names = list(dict.fromkeys(name for _, own, _ in read for name in own))
    if not all(is_ordered for _, _, is_ordered in read):
        names.sort(key=_rank)
    has_text = any(isinstance(item, str) for item in items)
    return System([shown for shown, _, _ in read], None if has_text else names)


def exclusions(given: object) -> list[str]:
    return [] if given is None else [f"--exclude={own}" for own in system(given).equations]
