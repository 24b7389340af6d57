import doctest
import json
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import nearpoints

COMMAND = str(Path(sys.executable).with_name("nearpoints"))
CUBIC = "x^3 + 9*y^3 + 73*z^3"


def command(*words):
    return subprocess.run([COMMAND, *words], capture_output=True, text=True)


def found(results):
    return [result.point for result in results]


@pytest.mark.parametrize(
    ("search", "args", "named", "line"),
    [
        ("hall", [], {"height": 10**12, "merit": Fraction(1, 2)}, "hall --height 1e12 --merit 1/2"),
        ("cubes", [], {"height": 1e4, "arc": (0.1, 0.5)}, "cubes --height 1e4 --arc 0.1..0.5"),
        ("fermat", [range(4, 7)], {"height": "10^4"}, "fermat 4..6 --height 1e4"),
        (
            "near",
            ["-x^3+2y^3+5z^3"],
            {"height": 99, "max_value": 9},
            "near (-x^3+2y^3+5z^3) --height 99 --max-value 9",
        ),
        (
            "near_arc",
            [["t", "exp(t)", 1], (-1, 1)],
            {"height": 999, "distance": 1e-8},
            "near --curve t,exp(t),1 --range=-1..1 --height 999 --distance 1e-8",
        ),
        (
            "points",
            [[0, 0, 1, -7, 6]],
            {"height": 99, "min_height": 9},
            "points [0,0,1,-7,6] --height 99 --min-height 9",
        ),
        (
            "integers",
            ["x^3-2y^3"],
            {"height": 99, "max_value": 9, "positive": True},
            "integers x^3-2y^3 --height 99 --max-value 9 --positive",
        ),
        (
            "recognize",
            ["x^3+y^3=6", (1.762, 0.81)],
            {"height": 99, "accuracy": 0.01},
            "recognize x^3+y^3=6 --point 1.762,0.81 --accuracy 0.01 --height 99",
        ),
    ],
)
def test_each_search_gives_what_the_command_does(search, args, named, line):
    rows = map(json.loads, command(*line.split(), "--format", "jsonl").stdout.splitlines())
    expected = [
        (tuple(map(int, row["point"])), row.get("value"), row.get("family")) for row in rows
    ]
    results = getattr(nearpoints, search)(*args, **named)
    values = [None if result.value is None else str(result.value) for result in results]
    assert expected
    assert expected == [(r.point, v, r.family) for r, v in zip(results, values, strict=True)]
    assert sorted(found(getattr(nearpoints, search).iterate(*args, **named))) == sorted(
        found(results)
    )


def test_integers_are_the_values_of_the_variables():
    assert found(nearpoints.integers([0, 0, 0, 0, -2], height=10**30)) == [(3, -5), (3, 5)]
    x, y = sympy.symbols("x y")
    for free in ("y", y, [y]):
        line = nearpoints.integers(x * y - 5 * x, height=1, free=free)[0]
        assert (line.point, line.through, line.height) == ((0, 0), (0, 1), 0)
    results = nearpoints.integers(batch=["x^2 = 49", [0, 0, 0, 0, -2]], height=99, positive=True)
    assert [(result.line, result.point) for result in results] == [(1, (7,)), (2, (3, 5))]


def test_results_hold_exact_python_numbers():
    best = nearpoints.hall(height=10**16, merit=40)[0]
    x, y = best.point
    assert (type(y), x**3 - y**2, round(best.merit, 1)) == (int, best.value, 46.6)
    assert nearpoints.near("x^3/2+y^3-z^3", height=1, max_value=0.5)[0].value in (0.5, -0.5)
    assert nearpoints.fermat("pi", height=9000, merit=500)[0].value < Decimal("-0.019368")
    huge = nearpoints.near("-10^5000*x^3 + y^3 + z^3", height=1, max_value=10**5000, exclude="x")
    assert (1, 0, 0) in found(huge) and -(10**5000) in [result.value for result in huge]
    assert pickle.loads(pickle.dumps(huge)).title == huge.title
    texts = [result.polynomials for result in nearpoints.hall(field=7, degree=2)]
    assert ("T^2+2", "T^3+3*T", "3*T^2+1") in texts


def test_sympy_equations_are_read():
    x, y, z, speed = sympy.symbols("x y z speed")
    expected = found(nearpoints.points(CUBIC, height=500))
    assert found(nearpoints.points(x**3 + 9 * y**3 + 73 * z**3, height=500)) == expected
    assert (
        found(nearpoints.points(sympy.Eq(x**3 / 9 + y**3, -73 * speed**3 / 9), height=500))
        == expected
    )
    backwards = nearpoints.points(sympy.Poly(x**3 + 9 * y**3 + 73 * z**3, y, x, z), height=500)
    assert sorted((b, a, c) for a, b, c in found(backwards)) == sorted(expected)
    for wrong in [x**2 + sympy.I * y**2 - z**2, x**2 > y, sympy.Poly(x + 3 * y, modulus=5)]:
        with pytest.raises(ValueError):
            nearpoints.points(wrong, height=9)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nearpoints.points("x^3 +", height=9), ["points", "x^3 +", "--height=9"]),
        (lambda: nearpoints.hall(height=10**40), ["hall", f"--height={10**40}"]),
        (
            lambda: nearpoints.cubes(height=9, method="sieve"),
            ["cubes", "--height=9", "--method=sieve"],
        ),
        (lambda: nearpoints.family("theorem5", 9), ["family", "theorem5", "9"]),
        (lambda: nearpoints.density(0), ["density", "0"]),
    ],
)
def test_a_refusal_has_the_message_of_the_command(call, words):
    with pytest.raises(ValueError) as refusal:
        call()
    run = command(*words)
    assert (run.returncode, run.stderr) == (2, f"error: {refusal.value}\n")


def test_other_failures_have_their_own_exceptions(tmp_path):
    with pytest.raises(TypeError, match="hieght"):
        nearpoints.hall(hieght=9)
    with pytest.raises(OSError, match="missing"):
        nearpoints.points(f"@{tmp_path}/missing", height=9)
    with pytest.raises(nearpoints.IncompleteError, match="line 2 is refused") as incomplete:
        nearpoints.points(batch=[CUBIC, "x +", [0, 0, 1, 0, 0]], height=9)
    assert {result.line for result in incomplete.value.results} == {1, 3}


def test_run_folders_merge(tmp_path):
    nearpoints.hall(height=10**18, shard="1/2", run_dir=tmp_path)
    with pytest.raises(nearpoints.IncompleteError, match="--shard 2/2"):
        nearpoints.merge(tmp_path)
    nearpoints.hall(height=10**18, shard="2/2", run_dir=tmp_path)
    assert nearpoints.merge(tmp_path) == nearpoints.hall(height=10**18)


def test_families_and_densities():
    members = nearpoints.family("theorem5", 8, count=3)
    assert (members.notes[0], members[2].point) == ("x = 32*t^8 + 7", (209959, 629874, 629886))
    assert nearpoints.density(13).factor(3) == 0
    assert 3 < nearpoints.density(33).expected(10**16) < 3.5


def test_the_examples_of_the_manual_hold():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", manual, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted > 3 and not outcome.failed
    assert not doctest.testmod(nearpoints).failed


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: nearpoints.density(33).expected(1e16, 0), ValueError),
        (lambda: nearpoints.family("danilov", count=10**30), ValueError),
        (lambda: nearpoints.hall(height=9, executor=ThreadPoolExecutor(), shards=-1), ValueError),
        (lambda: nearpoints.hall(height=9, executor=3), TypeError),
        (lambda: nearpoints.points(sympy.Matrix(sympy.symbols("x y")), height=2), TypeError),
    ],
)
def test_a_bad_argument_raises_the_usual_error(call, error):
    with pytest.raises(error):
        call()


def test_the_help_lists_the_arguments():
    assert all(name in nearpoints.hall.__doc__ for name in ("coefficients", "run_dir"))
