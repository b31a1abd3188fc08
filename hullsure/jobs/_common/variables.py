"""Random variables, their correlations and the expressions that use them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from hullsure.errors import FieldError, quoted
from hullsure.formats.schema import Name, Number, Positive, Schema, require_known
from hullsure.jobs._common.citations import Assumed
from hullsure.limits import Limit
from hullsure.notes import Note
from hullsure.probability.distribution import Distribution
from hullsure.probability.expression import Expression
from hullsure.probability.joint import LawData, Pair, correlation_matrix, law_data
from hullsure.probability.laws import Constant, Law
from hullsure.probability.lent import LENT, Lent
from hullsure.probability.nataf import moments, normal_correlation
from hullsure.probability.parameters import FORMS, build_law
from hullsure.probability.parser import NAME, RESERVED_NAMES, parse_expression
from hullsure.probability.truncation import Truncated

_LEAST_EIGENVALUE = 1e-10


class Variable(Schema):
    """A distribution, by its moments or its own parameters. A bare number is a constant."""

    dist: str
    mean: Number | None = None
    std: Positive | None = None
    cov: Positive | None = None
    value: Number | None = None
    location: Number | None = None
    scale: Positive | None = None
    shape: Positive | None = None
    rate: Positive | None = None
    peaks: Positive | None = None
    log_mean: Number | None = None
    log_std: Positive | None = None
    lower: Number | None = None
    upper: Number | None = None
    shape_a: Positive | None = None
    shape_b: Positive | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if isinstance(value, int | float | str):
            return {"dist": "constant", "value": value}
        return value.to_dict() if isinstance(value, Distribution) else value

    # Unlike a validator, this does not run again when a sweep reuses the variable in its next case.
    def model_post_init(self, context: object) -> None:
        if self.dist not in FORMS and self.dist not in LENT:
            require_known("distribution", self.dist, FORMS, "dist")
        # The two cached properties are filled directly, since their locks cost a sweep more than the work.
        cache = self.__dict__
        cache["_law"] = law = self._build_law()
        cache["_law_data"] = law_data(law)

    @cached_property
    def _law(self) -> Law:
        return self._build_law()

    @cached_property
    def _law_data(self) -> LawData:
        return law_data(self._law)

    def _build_law(self) -> Law:
        numbers = {k: v for k, v in self.__dict__.items() if type(v) is float and k in _PARAMETERS}
        if self.dist not in LENT:
            return build_law(self.dist, numbers)
        if numbers:
            problem = "cannot change a SciPy distribution; give one for each case"
            raise FieldError(problem, next(iter(numbers)))
        return Lent(self.dist)


# A strength has more fields, which are not its distribution's.
_PARAMETERS = frozenset(Variable.model_fields)


def law_of(variable: Variable) -> Law:
    """The variable's distribution."""
    return variable._law


def laws_of(variables: Mapping[str, Variable]) -> dict[str, Law]:
    """The distribution of each variable."""
    return {name: variable._law for name, variable in variables.items()}


def laws_as_data(variables: Mapping[str, Variable], names: Iterable[str]) -> list[LawData]:
    """The named variables' distributions as plain data. A sweep's cases share those that none changes."""
    return [variables[name]._law_data for name in names]


def _check_names(variables: dict[str, Variable]) -> dict[str, Variable]:
    Limit.VARIABLES.check(len(variables))
    check_spelling(tuple(variables))
    return variables


@lru_cache(maxsize=16)
def check_spelling(names: tuple[str, ...]) -> None:
    """Refuse a name that an expression could not use."""
    for name in names:
        if name in RESERVED_NAMES:
            raise FieldError(f"{name} already has a meaning in expressions; choose another name", name)
        if not NAME.fullmatch(name):
            raise FieldError(
                "a variable's name is a letter followed by letters, digits and underscores", name
            )


def _triple(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise FieldError(
            f"must be two variables and their correlation, as [x1, x2, 0.4], not {quoted(value)}"
        )
    return value


Variables = Annotated[dict[str, Variable], AfterValidator(_check_names)]
Correlation = Annotated[tuple[Name, Name, Number], BeforeValidator(_triple)]
# Two variables and their correlation.
NamedPair = tuple[str, str, float]


def checked_expression(text: str, variables: Collection[str], *path: str | int) -> Expression:
    """The parsed expression. Raises FieldError at `path` if it is malformed or uses an unknown name."""
    try:
        expression = parse_expression(text)
    except FieldError as error:
        raise FieldError(error.problem, *path) from None
    for name in expression.names:
        if name not in variables:
            require_known("variable", name, variables, *path)
    return expression


def constants(variables: Mapping[str, Variable]) -> dict[str, float]:
    """The values of those variables that are constants."""
    return {name: variable.value for name, variable in variables.items() if variable.value is not None}


def normal_pairs(variables: Mapping[str, Variable], correlations: Sequence[NamedPair]) -> list[NamedPair]:
    """The correlations in normal space, once they are known to be possible together."""
    pairs, seen = [], set()
    for row, (first, second, correlation) in enumerate(correlations):
        try:
            for name in (first, second):
                require_known("variable", name, variables)
                if isinstance(law_of(variables[name]), Constant):
                    raise FieldError(f"{name} is a constant, which cannot be correlated")
            if first == second:
                raise FieldError(f"names {first} twice")
            if (first, second) in seen:
                raise FieldError(f"{first} and {second} already have a correlation")
            if not -1 < correlation < 1:
                hint = "; variables that move as one are one variable" if abs(correlation) == 1 else ""
                raise FieldError(f"a correlation lies strictly between -1 and 1, not {correlation:g}{hint}")
            laws = law_of(variables[first]), law_of(variables[second])
            pairs.append((first, second, normal_correlation(*laws, correlation)))
        except FieldError as error:
            raise FieldError(error.problem, "correlations", row) from None
        seen |= {(first, second), (second, first)}
    if len(pairs) > 1:
        _require_possible(tuple(correlations), "the correlation matrix")
        _require_possible(tuple(pairs), "with these distributions, their matrix in normal space (Nataf)")
    return pairs


@lru_cache(maxsize=16)
def _require_possible(pairs: tuple[NamedPair, ...], matrix_name: str) -> None:
    names = list(dict.fromkeys(name for pair in pairs for name in pair[:2]))
    eigenvalues, eigenvectors = np.linalg.eigh(correlation_matrix(numbered_pairs(pairs, names))[1])
    if eigenvalues[0] < _LEAST_EIGENVALUE:
        weights = np.abs(eigenvectors[:, 0])
        culprits = [name for name, weight in zip(names, weights, strict=True) if weight > weights.max() / 4]
        raise FieldError(
            f"the correlations among {', '.join(culprits[:10])} cannot all hold: {matrix_name} is not "
            f"positive definite (least eigenvalue {eigenvalues[0]:.3g}). Unlisted pairs count as 0",
            "correlations",
        )


def numbered_pairs(pairs: Sequence[NamedPair], names: Iterable[str]) -> list[Pair]:
    """The pairs among `names`, by position."""
    position = {name: index for index, name in enumerate(names)} if pairs else {}
    return [(position[a], position[b], rho) for a, b, rho in pairs if a in position and b in position]


_NATAF = Note(
    "Correlations are Pearson's, joined by Nataf's model; pairs that are not listed are uncorrelated.",
    Assumed.NATAF,
)


def law_assumptions(laws: Mapping[str, Law], *, correlated: bool) -> list[str]:
    """What a result must say about how the variables are joined, and about those that are truncated."""
    assumptions = [_NATAF if correlated else "The variables are independent."]
    for name, law in laws.items():
        if type(law) is Truncated:
            mean, std = moments(law)
            assumptions.append(
                f"The parameters of {name} are those before truncation; after it, the mean is {mean:.6g} "
                f"and the standard deviation {std:.6g}."
            )
    return assumptions


def unused_warnings(variables: Iterable[str], used: Iterable[str]) -> list[str]:
    """A warning that names the variables which are not used, if there are any."""
    unused = [name for name in variables if name not in used]
    return [f"Declared but not used: {', '.join(unused)}."] if unused else []
