import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullsure.errors import FieldError
from hullsure.probability.parser import parse_expression

A, B = 1.5, 2.5


def value_of(text, **values):
    with np.errstate(all="ignore"):
        arrays = {name: np.array([value]) for name, value in ({"a": A, "b": B} | values).items()}
        return parse_expression(text)(arrays).item()


FORMULAS = {
    "a - b - 1": A - B - 1,
    "a / b / 2 * 3": A / B / 2 * 3,
    "-a**2": -(A**2),
    "2*a^2 + 1": 2 * A**2 + 1,
    "a**b**2": A ** (B**2),
    "a**-b": A**-B,
    "a*-b + +a": A * -B + A,
    "\N{MINUS SIGN}a + 1.0E+01 + .5 + 2.": -A + 12.5,
    "min(b, 4, a) + max(a, b)": A + B,
    "abs(a - b)*sqrt(a)*exp(b)*log(b)": math.sqrt(A) * math.exp(B) * math.log(B),
    "sin(a) + cos(a*b) + tan(pi*b/7)": math.sin(A) + math.cos(A * B) + math.tan(math.pi * B / 7),
    "where(a + 2 > b, a*b, sqrt(-b))": A * B,
    "(a < b) + (a <= b) - (a == b) + a*(a != b) - (a >= b)": 2 + A,
    "(a + b)*(a + b)\n - a": (A + B) ** 2 - A,
    "a": A,
}


@pytest.mark.parametrize("text", FORMULAS)
def test_value_is_that_of_ordinary_arithmetic(text):
    assert value_of(text) == pytest.approx(FORMULAS[text], rel=1e-14)


@pytest.mark.parametrize("text", FORMULAS)
def test_gradient_matches_central_differences(text):
    with np.errstate(all="ignore"):
        _, gradient = parse_expression(text).with_gradient({"a": np.array([A]), "b": np.array([B])})
    for name, value in (("a", A), ("b", B)):
        difference = (value_of(text, **{name: value + 1e-6}) - value_of(text, **{name: value - 1e-6})) / 2e-6
        assert gradient.get(name, 0) == pytest.approx(difference, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "min(a, b)",
        "max(b, a)",
        "where(a > 0, 1, 2)",
        "where(a, 1, 2)",
        "(a < b) + 1",
        "a**0",
        "1**a",
        "a**(b - b)",
    ],
)
def test_nan_is_never_swallowed(text):
    assert math.isnan(value_of(text, a=math.nan))


def test_python_keywords_and_greek_letters_are_names():
    assert value_of("yield - lambda*σ", **{"yield": 10.0, "lambda": 2.0, "σ": 3.0}) == 4


def test_a_sum_of_thousands_of_terms():
    assert value_of(" + ".join(["a"] * 5000)) == 5000 * A


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').system('true')", "unknown function '__import__'"),
        ("a.real", "expected an operator at character 2, but found '.'"),
        ("a[0]", "expected an operator"),
        ("a if b else 1", "expected an operator"),
        ("2 a", "expected an operator"),
        ("1,5*a", "found ','"),
        ("a // b", "expected a number"),
        ("(a + b", "expected '\\)' at character 7, but the expression ends"),
        ("", "the expression ends"),
        ("sqr(a)", "did you mean 'sqrt'"),
        ("ln(a)", "natural logarithm is log"),
        ("log(a, 10)", "log takes 1 argument, not 2"),
        ("min(a)", "2 or more"),
        ("exp + 1", "is a function"),
        ("0 < a < 1", "cannot be chained"),
        ("a - 9**9**9", "not a finite number"),
        ("a - 1e999", "not a finite number"),
        ("a/(1 - 1)", "divides by zero"),
        ("(" * 500 + "a" + ")" * 500, "levels of nesting"),
        ("-" * 5000 + "a", "levels of nesting"),
        ("a+" * 60_000 + "a", "HULLSURE_MAX_EXPRESSION_LENGTH"),
    ],
    ids=lambda value: value[:20],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(FieldError, match=message):
        parse_expression(text)


TOKENS = [
    "a",
    "b",
    "0",
    "1",
    "2.5",
    "+",
    "-",
    "*",
    "/",
    "**",
    "(",
    ")",
    ",",
    "<",
    "min(",
    "where(",
    "log(",
    "pi",
    "'",
    "é",
]


@given(st.lists(st.sampled_from(TOKENS), max_size=12).map(" ".join) | st.text(max_size=30))
def test_any_text_is_compiled_or_refused(text):
    with contextlib.suppress(FieldError):
        names = parse_expression(text).names
        assert isinstance(value_of(text, **dict.fromkeys(names, 0.7)), float)


def test_linear_form():
    form = parse_expression("-(2*P - k*Q)/4 + sqrt(k) + P").linear_form({"k": 9.0})
    assert form == (3.0, {"P": 0.5, "Q": 2.25})
    assert parse_expression("P*Q").linear_form({}) is None
