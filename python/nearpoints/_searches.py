"""The searches. Their arguments are the options of the command line, with `_` for `-`.

A number is an int, a Fraction, a float (read as it prints), a number of SymPy or Sage, or a text
such as "10^18". An equation is a text, or an expression or a polynomial of SymPy or Sage, whose
coefficients are no floats. `read_as` is the option --as, and `set` maps parameters to values.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ._run import Options, Problem
from ._search import Search
from ._spelling import System, exclusions, listed, options, parameters, system, text

if TYPE_CHECKING:
    from typing_extensions import Unpack

Number = Any
Equations = Any
Names = str | Sequence[Any] | None
Shape = Literal["projective", "affine", "hyperelliptic"] | None
Parameters = Mapping[Any, Any] | None
Lines = Literal["expand", "collapse"] | None


def _variety(read: System, variables: Names, exclude: Equations) -> list[str]:
    names = listed(variables if variables is not None else read.variables)
    if variables is not None and read.excluded:
        names = f"{names},{read.excluded[0]}"
    return options({"vars": names}) + exclusions(exclude) + exclusions(read.excluded or None)


def _reading(shape: Shape, pick: str | None, values: Parameters, join_lines: bool) -> list[str]:
    return options({"as": shape, "pick": pick, "join_lines": join_lines}) + parameters(values)


def _unless_batch(equations: Equations, batch: Iterable[Equations] | None) -> System:
    if (equations is None) == (batch is None):
        raise ValueError("give either equations or a batch")
    return System([]) if equations is None else system(equations)


def _one_or_many(
    command: str, words: list[str], read: System, batch: Iterable[Equations] | None
) -> Problem:
    if batch is None:
        return Problem(command, words, read.equations)
    if isinstance(batch, str):
        raise TypeError("a batch is a list of curves, not one text")
    return Problem(command, [*words, "--batch=list"], [], [system(own).line() for own in batch])


@Search
def near(
    form: Equations,
    *,
    height: Number = None,
    merit: Number = None,
    max_value: Number = None,
    distance: Number = None,
    modulus: Number = None,
    vars: Names = None,
    pick: str | None = None,
    set: Parameters = None,
    join_lines: bool = False,
    primitive: bool = False,
    positive: bool = False,
    exclude: Equations = None,
    lines: Lines = None,
    embedding: int | None = None,
    field: int | None = None,
    degree: int | None = None,
    min_degree: int | None = None,
    value_degree: int | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The integer vectors, up to sign, at which a form or a list of forms is small or divisible.

    Give one of `merit`, `max_value` and `distance`, or `modulus`. With `field` and `degree` in
    place of these and of `height`, the vectors are of polynomials in T.
    """
    read = system(form, field)
    words = options(
        {
            "height": height,
            "merit": merit,
            "max_value": max_value,
            "distance": distance,
            "modulus": modulus,
            "primitive": primitive,
            "positive": positive,
            "lines": lines,
            "embedding": embedding,
            "field": field,
            "degree": degree,
            "min_degree": min_degree,
            "value_degree": value_degree,
        }
    )
    words += _reading(None, pick, set, join_lines)
    return Problem("near", words + _variety(read, vars, exclude), read.equations)


@Search
def near_arc(
    curve: str | Sequence[Any],
    range: str | tuple[Any, Any],
    *,
    height: Number,
    distance: Number,
    positive: bool = False,
    exclude: Equations = None,
    embedding: int | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The primitive vectors within `distance` of an arc, such as "t, exp(t), 1" on (0, 1)."""
    named = {"curve": listed(curve), "range": listed(range, ".."), "height": height}
    named |= {"distance": distance, "positive": positive, "embedding": embedding}
    return Problem("near", options(named) + exclusions(exclude), [])


@Search
def fermat(
    exponent: Number | range,
    *,
    height: Number,
    merit: Number = None,
    primitive: bool = False,
    sporadic: bool = False,
    **common: Unpack[Options],
) -> Problem:
    """The triples 0 < x <= y < z with n z^(n-3) / |z^n - y^n - x^n| at least `merit`, or 4.

    The exponent is a number, a text such as "pi" or "4..20", or a range.
    """
    if isinstance(exponent, range):
        if exponent.step != 1:
            raise ValueError("a range of exponents must have the step 1")
        exponent = f"{exponent.start}..{exponent.stop - 1}"
    named = {"height": height, "merit": merit, "primitive": primitive, "sporadic": sporadic}
    return Problem("fermat", options(named), [text(exponent)])


@Search
def cubes(
    *,
    height: Number,
    value: Number = None,
    max_value: Number = None,
    min_value: Number = None,
    coefficients: Sequence[Number] | None = None,
    arc: str | tuple[Number, Number] | None = None,
    primitive: bool = False,
    sporadic: bool = False,
    **common: Unpack[Options],
) -> Problem:
    """The solutions of x^3 + y^3 + z^3 = `value`, or of any sum up to `max_value`, or 1000."""
    named = {"height": height, "value": value, "max_value": max_value, "min_value": min_value}
    named |= {"coefficients": listed(coefficients), "arc": listed(arc, "..")}
    return Problem("cubes", options(named | {"primitive": primitive, "sporadic": sporadic}), [])


@Search
def hall(
    *,
    height: Number = None,
    merit: Number = None,
    exponent: Number = None,
    max_value: Number = None,
    coefficients: Sequence[Number] | None = None,
    offset: Number = None,
    modulus: Number = None,
    sporadic: bool = False,
    field: int | None = None,
    degree: int | None = None,
    min_degree: int | None = None,
    value_degree: int | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The pairs with x up to `height` and 0 < |x^3 - y^2| <= sqrt(x) / `merit`, or sqrt(x)."""
    named = {"height": height, "merit": merit, "exponent": exponent, "max_value": max_value}
    named |= {"coefficients": listed(coefficients), "offset": offset, "modulus": modulus}
    named |= {"sporadic": sporadic, "field": field, "degree": degree}
    return Problem(
        "hall", options(named | {"min_degree": min_degree, "value_degree": value_degree}), []
    )


@Search
def points(
    equations: Equations = None,
    *,
    height: Number,
    vars: Names = None,
    pick: str | None = None,
    set: Parameters = None,
    join_lines: bool = False,
    read_as: Shape = None,
    exclude: Equations = None,
    lines: Lines = None,
    embedding: int | None = None,
    prime: int | None = None,
    batch: Iterable[Equations] | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The rational points of a variety: equations, Weierstrass coefficients, or a Sage curve.

    `batch` takes many in place of one. A result's `line` is then the number of its curve, from 1.
    """
    read = _unless_batch(equations, batch)
    words = options({"height": height, "lines": lines, "embedding": embedding, "prime": prime})
    words += _variety(read, vars, exclude) + _reading(read_as, pick, set, join_lines)
    return _one_or_many("points", words, read, batch)


@Search
def integers(
    equations: Equations = None,
    *,
    height: Number,
    vars: Names = None,
    pick: str | None = None,
    set: Parameters = None,
    join_lines: bool = False,
    read_as: Shape = None,
    exclude: Equations = None,
    positive: bool = False,
    free: Any = None,
    max_value: Number = None,
    batch: Iterable[Equations] | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The integer solutions of equations, of Weierstrass coefficients, or on a Sage curve.

    A point holds the values of the variables. `free` names one or several that may have any size,
    as y may in y^2 + h(x) y = f(x). With `max_value`, one polynomial F in two variables is to have
    0 < |F| <= `max_value`. `batch` is as for `points`.
    """
    read = _unless_batch(equations, batch)
    if read.excluded:
        # An affine cone needs no denominator here.
        read = System(read.equations, (read.variables or [])[:-1])
    names = listed(free) if isinstance(free, (list, tuple)) else free
    words = options({"height": height, "positive": positive, "free": names, "max_value": max_value})
    words += _variety(read, vars, exclude) + _reading(read_as, pick, set, join_lines)
    return _one_or_many("integers", words, read, batch)


@Search
def recognize(
    equations: Equations,
    point: Number | Sequence[Number],
    *,
    accuracy: Number,
    height: Number,
    vars: Names = None,
    pick: str | None = None,
    set: Parameters = None,
    join_lines: bool = False,
    read_as: Shape = None,
    exclude: Equations = None,
    embedding: int | None = None,
    **common: Unpack[Options],
) -> Problem:
    """The rational points of a variety that are within `accuracy` of `point` in each coordinate."""
    read = system(equations)
    given = listed(point) if isinstance(point, (list, tuple)) else text(point)
    named = {"point": given, "accuracy": accuracy, "height": height, "embedding": embedding}
    words = options(named) + _reading(read_as, pick, set, join_lines)
    return Problem("recognize", words + _variety(read, vars, exclude), read.equations)
