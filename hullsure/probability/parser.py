"""Turn the text of an expression into array operations.

Python's own parser is not used: `yield` and `lambda` are natural names for variables, and a long sum
overflows its stack.
"""

import math
import re
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError, quoted, unknown
from hullsure.limits import Limit
from hullsure.probability._operations import COMPARISONS, FORMULAS, FUNCTIONS, OPERATIONS
from hullsure.probability.expression import Call, Expression, Step
from hullsure.strength.formula import FORMULAS as STRENGTHS

NAME = re.compile(r"[^\W\d]\w*")
RESERVED_NAMES = frozenset({"pi", *FUNCTIONS})
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<symbol>\*\*|[<>=!]=|\S)"
)


class _Token(NamedTuple):
    kind: str | None
    text: str
    column: int


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> Expression:
    """Compile an expression. Nothing in it is run as Python.

    >>> float(parse_expression("2*yield - max(a, 3)**2")({"yield": np.array(10.0), "a": np.array(1.0)}))
    11.0
    """
    Limit.EXPRESSION_LENGTH.check(len(text))
    return _Parser(text).parse()


class _Parser:
    """Recursive descent. Each rule returns a folded number, or the position of the step it made."""

    def __init__(self, text: str) -> None:
        matches = _TOKEN.finditer(text.replace("\N{MINUS SIGN}", "-"))
        tokens = [_Token(match.lastgroup, match.group(), match.start() + 1) for match in matches]
        self._tokens = [_Token("end", "", len(text) + 1), *reversed(tokens)]
        self._positions: dict[Step, int] = {}
        self._depth = 0
        self._deepest = Limit.NESTING.allowed()

    def parse(self) -> Expression:
        result = self._comparison()
        if self._tokens[-1].kind != "end":
            raise self._unexpected("an operator")
        self._position(result)
        return Expression(tuple(self._positions))

    def _comparison(self) -> float | int:
        result = self._sum()
        if operator := self._accept(*COMPARISONS):
            result = self._apply(operator, result, self._sum())
            if self._accept(*COMPARISONS):
                raise FieldError("comparisons cannot be chained; write (a < b)*(b < c)")
        return result

    def _sum(self) -> float | int:
        return self._chain(self._product, "+", "-")

    def _product(self) -> float | int:
        return self._chain(self._signed, "*", "/")

    def _chain(self, operand: Callable[[], float | int], *operators: str) -> float | int:
        result = operand()
        while operator := self._accept(*operators):
            result = self._apply(operator, result, operand())
        return result

    def _signed(self) -> float | int:
        self._depth += 1
        if self._depth > self._deepest:
            raise FieldError(f"has {Limit.NESTING.refusal()}")
        if sign := self._accept("+", "-"):
            result = self._signed() if sign == "+" else self._apply("negate", self._signed())
        else:
            result = self._atom()
            if self._accept("**", "^"):
                result = self._apply("**", result, self._signed())
        self._depth -= 1
        return result

    def _atom(self) -> float | int:
        if self._accept("("):
            result = self._comparison()
            self._expect(")")
            return result
        if self._tokens[-1].kind not in ("number", "name"):
            raise self._unexpected("a number, a name or '('")
        kind, text, _ = self._tokens.pop()
        if kind == "number":
            return _finite(float(text), quoted(text))
        if self._accept("("):
            return self._call(text)
        if text in FUNCTIONS:
            raise FieldError(f"{text} is a function; write {text}(...)")
        return math.pi if text == "pi" else self._add(text)

    def _call(self, name: str) -> float | int:
        if name not in FUNCTIONS and name not in FORMULAS:
            hint = "unknown function 'ln'; the natural logarithm is log"
            raise FieldError(hint if name == "ln" else unknown("function", name, FUNCTIONS | FORMULAS))
        if name in STRENGTHS:
            return self._formula(name)
        arguments = [self._comparison()]
        while self._accept(","):
            arguments.append(self._comparison())
        self._expect(")")
        if OPERATIONS[name].all_partials:
            return self._apply(name, *arguments)
        variadic, needed = name in ("min", "max"), len(OPERATIONS[name].partials)
        if variadic and len(arguments) >= needed:
            return reduce(lambda first, second: self._apply(name, first, second), arguments)
        if len(arguments) != needed:
            count = f"{needed} or more arguments" if variadic else f"{needed} argument{'s' * (needed > 1)}"
            raise FieldError(f"{name} takes {count}, not {len(arguments)}")
        return self._apply(name, *arguments)

    def _formula(self, name: str) -> float | int:
        """Its arguments are named, since there are too many to keep in order. It is never folded."""
        parameters = STRENGTHS[name].parameters
        given: dict[str, float | int] = {}
        while not given or self._accept(","):
            key = self._tokens[-1].text
            if len(self._tokens) < 2 or self._tokens[-2].text != "=":
                raise FieldError(
                    f"{name} takes its arguments by name: {', '.join(f'{p}=' for p in parameters)}"
                )
            if key not in parameters or key in given:
                raise FieldError(
                    f"in {name}, "
                    f"{f'{key} is given twice' if key in given else unknown('argument', key, parameters)}"
                )
            del self._tokens[-2:]
            given[key] = self._comparison()
        self._expect(")")
        arguments = {key: given.get(key, default) for key, default in parameters.items()}
        if missing := [key for key, value in arguments.items() if value is None]:
            raise FieldError(f"{name} needs {', '.join(missing)}")
        return self._add(
            Call(name, tuple(self._position(each) for each in arguments.values() if each is not None))
        )

    def _apply(self, operation: str, *operands: float | int) -> float | int:
        if all(isinstance(operand, float) for operand in operands):
            with np.errstate(all="ignore"):
                value = float(OPERATIONS[operation].apply(*operands))
            return _finite(value, f"{operation} of {' and '.join(f'{operand:g}' for operand in operands)}")
        if operation == "/" and isinstance(operands[1], float) and operands[1] == 0:
            raise FieldError("divides by zero")
        return self._add(Call(operation, tuple(map(self._position, operands))))

    def _position(self, operand: float | int) -> int:
        return self._add(operand) if isinstance(operand, float) else operand

    def _add(self, step: Step) -> int:
        # A repeated subexpression gets its earlier position, and is computed once.
        return self._positions.setdefault(step, len(self._positions))

    def _accept(self, *symbols: str) -> str | None:
        return self._tokens.pop().text if self._tokens[-1].text in symbols else None

    def _expect(self, symbol: str) -> None:
        if not self._accept(symbol):
            raise self._unexpected(repr(symbol))

    def _unexpected(self, wanted: str) -> FieldError:
        kind, text, column = self._tokens[-1]
        found = "the expression ends" if kind == "end" else f"found {quoted(text)}"
        return FieldError(f"expected {wanted} at character {column}, but {found}")


def _finite(value: float, origin: str) -> float:
    if not math.isfinite(value):
        raise FieldError(f"{origin} is not a finite number")
    return value
