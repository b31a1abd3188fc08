"""The smooth pieces of an expression with min, max, abs or where. Each may fail in a way of its own."""

from collections.abc import Iterator

from hullsure.probability.expression import Call, Expression, Step

# For each operation that chooses: the argument that it may come down to, and whether that is negated.
_ARMS = {
    "min": ((0, False), (1, False)),
    "max": ((0, False), (1, False)),
    "where": ((1, False), (2, False)),
    "abs": ((0, False), (0, True)),
}
# The arm that is taken, by the position of the step.
Choices = dict[int, tuple[int, bool]]


def branches(expression: Expression) -> Iterator[Expression]:
    """The expression held to each arm of each choice, together with the choices that lead to that one.

    Choices elsewhere stay free, so the number of branches is at most that of the arms.

    >>> from hullsure.probability.parser import parse_expression
    >>> [float(branch({"x": 1.0})) for branch in branches(parse_expression("min(7, 5 - abs(x))"))]
    [4.0, 6.0]
    """
    steps = expression.steps
    chooses: list[bool] = []
    for step in steps:
        chooses.append(
            isinstance(step, Call) and (step.operation in _ARMS or any(chooses[i] for i in step.arguments))
        )
    seen: set[tuple[int, bool]] = set()
    waiting: list[tuple[int, bool, Choices]] = [(len(steps) - 1, False, {})]
    while waiting:
        position, negated, choices = waiting.pop()
        step = steps[position]
        if not (isinstance(step, Call) and chooses[position]):
            if choices and (branch := _held(expression, choices)).names:
                yield branch
        elif (position, negated) not in seen:
            seen.add((position, negated))
            if step.operation in _ARMS:
                arms = [(step.arguments[place], sign) for place, sign in reversed(_ARMS[step.operation])]
                waiting += [(arm, sign, choices | {position: (arm, sign)}) for arm, sign in arms]
            else:
                waiting += [(inner, negated, choices) for inner in step.arguments if chooses[inner]]


def _held(expression: Expression, choices: Choices) -> Expression:
    needed = {len(expression.steps) - 1}
    for position in reversed(range(len(expression.steps))):
        if position in needed and isinstance(step := expression.steps[position], Call):
            needed.update(choices[position][:1] if position in choices else step.arguments)
    steps: list[Step] = []
    moved: dict[int, int] = {}
    for position in sorted(needed):
        step = expression.steps[position]
        if position in choices:
            arm, negated = choices[position]
            if not negated:
                moved[position] = moved[arm]
                continue
            step = Call("negate", (arm,))
        if isinstance(step, Call):
            step = Call(step.operation, tuple(moved[argument] for argument in step.arguments))
        moved[position] = len(steps)
        steps.append(step)
    return Expression(tuple(steps))
