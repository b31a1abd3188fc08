"""From what a `reliability` job states to the problem that is solved."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.jobs._common.correlation_models import CorrelationModel, modelled_pairs
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs._common.section.schema import Section, varied_names
from hullsure.jobs._common.variables import (
    NamedPair,
    Variable,
    check_spelling,
    checked_expression,
    law_of,
    laws_of,
    normal_pairs,
    numbered_pairs,
)
from hullsure.jobs.reliability.parts import ModelUse, SectionUse
from hullsure.jobs.reliability.system import Arrangement, Daniels, structure_of
from hullsure.limits import Limit
from hullsure.probability.joint import Pair
from hullsure.probability.laws import Constant, Law
from hullsure.probability.parser import parse_expression
from hullsure.reliability.structure import StructureData
from hullsure.sections.girder import SENSES, STRETCHES

# The name of the mode of a job that has only one.
ONLY_MODE = "limit_state"
MOST_EXACT_BARS = 200


class Statement(NamedTuple):
    """The keys of a job that state one problem, with those of a loading condition put in."""

    variables: Mapping[str, Variable]
    limit_state: str | None
    limit_states: Mapping[str, str] | None
    system: str | Arrangement | None
    correlations: Sequence[NamedPair]
    correlation_models: Sequence[CorrelationModel]
    models: Mapping[str, ModelUse]
    section: Section | None = None
    # None while a job is only validated.
    meshed: MeshedSection | None = None


@dataclass(slots=True)
class Problem:
    """The limit states by name, with only the variables and models that they use."""

    modes: Mapping[str, str]
    laws: dict[str, Law]
    # In normal space and by position; and Pearson's, by name.
    pairs: Sequence[Pair]
    correlations: Sequence[NamedPair]
    variables: Mapping[str, Variable]
    models: Mapping[str, ModelUse]
    unused: Sequence[str]
    # The data of the system's Structure, or None if there is no system; and what was assumed about it.
    system: StructureData | None
    assumptions: Sequence[str]
    bundle: Daniels | None = None
    section: MeshedSection | None = None

    @property
    def medians(self) -> dict[str, float]:
        """The median of each variable."""
        return {name: float(np.ravel(law.from_normal(np.zeros(1)))[0]) for name, law in self.laws.items()}

    @property
    def random(self) -> list[str]:
        """The variables that are not constants."""
        return [name for name, law in self.laws.items() if type(law) is not Constant]

    @property
    def model_inputs(self) -> set[str]:
        """The variables that some model takes."""
        texts = (text for use in self.models.values() for text in use.inputs.values())
        return {name for text in texts for name in parse_expression(text).names}

    @property
    def is_exactly_solvable(self) -> bool:
        """Whether it is a bundle that Daniels's recursion solves."""
        bundle = self.bundle
        return bool(
            bundle and bundle.behaviour == "brittle" and bundle.bars <= MOST_EXACT_BARS and self.bundle_load
        )

    @property
    def bundle_load(self) -> Law | None:
        """The law of a bundle's load, if that is a number or one variable."""
        match parse_expression(self.bundle.load).steps if self.bundle else ():
            case (float(number),):
                return Constant(number)
            case (str(name),):
                return self.laws.get(name)
        return None


def build_problem(statement: Statement) -> Problem:
    """The problem that is stated. Raises FieldError at a fault, with its path in the job."""
    if isinstance(statement.system, Arrangement) and statement.system.daniels:
        return _bundle_problem(statement, statement.system.daniels)
    variables, limit_state, limit_states, system, _, _, models, section, meshed = statement
    if limit_state is None and limit_states is None:
        raise FieldError("is missing; give it, or limit_states for a system", "limit_state")
    if limit_state is not None and limit_states is not None:
        raise FieldError("give limit_state or limit_states, not both", "limit_states")
    if system and not limit_states:
        raise FieldError("applies only to limit_states, and this job has one limit_state", "system")
    modes = limit_states or _only_mode(str(limit_state))
    laws = laws_of(variables)
    inputs = _model_inputs(models, laws) if models else {}
    if section:
        moments = _moments_of(section, {*variables, *models})
        models, inputs = {**models, **moments}, inputs | dict.fromkeys(moments, varied_names(section, laws))
    known = {**variables, **models} if models else variables

    used: set[str] = set()
    for name, text in modes.items():
        path = ("limit_states", name) if limit_states else (name,)
        expression = checked_expression(text, known, *path)
        if expression.is_comparison:
            problem = "is a comparison, which is never negative; write a margin, such as strength - load"
            raise FieldError(problem, *path)
        if not _is_random(expression.names, laws, inputs):
            raise FieldError("uses no random variable", *path)
        used.update(expression.names)
    if models:
        models = {output: model for output, model in models.items() if output in used}
        used.update(*(inputs[output] for output in models))

    # A sweep holds thousands of problems, which share the empty tuple.
    structure = None
    assumptions: Sequence[str] = ()
    if limit_states:
        Limit.LIMIT_STATES.check(len(modes), "limit_states")
        structure, meaning = structure_of(system, list(modes))
        assumptions = [meaning, *_outside_cuts(structure, list(modes))]
    unused = [name for name in known if name not in used] if len(used) < len(known) else ()
    if section:
        unused = [name for name in unused if name not in moments]
        if not moments.keys() & used:
            unused, meshed = [*unused, "section"], None
    if unused:
        laws = {name: law for name, law in laws.items() if name in used}
    pairs, correlations = _correlations(statement, laws)
    return Problem(
        modes, laws, pairs, correlations, variables, models, unused, structure, assumptions, section=meshed
    )


@lru_cache(maxsize=16)
def _only_mode(limit_state: str) -> Mapping[str, str]:
    """The modes of a problem with one limit state, which the cases of a sweep share."""
    return {ONLY_MODE: limit_state}


def _is_random(names: Iterable[str], laws: Mapping[str, Law], inputs: Mapping[str, set[str]]) -> bool:
    """Whether any of these variables, or of the `inputs` of these models, is not a constant."""
    for name in names:
        for variable in inputs.get(name, (name,)):
            if type(laws[variable]) is not Constant:
                return True
    return False


def _moments_of(section: Section, taken: set[str]) -> dict[str, ModelUse]:
    """The section's ultimate moments as response models."""
    # A model needs an input to tell how many samples there are.
    inputs = section.vary or {STRETCHES[0]: "1"}
    moments: dict[str, ModelUse] = {
        f"ultimate_{sense}": SectionUse(name="the section", inputs=inputs, angle_deg=angle)
        for sense, angle in SENSES.items()
    }
    if clash := sorted(taken & moments.keys()):
        raise FieldError(f"gives {clash[0]}, which is also the name of a variable or a model", "section")
    return moments


def _outside_cuts(structure: StructureData, modes: list[str]) -> list[str]:
    """A remark on the modes that no cut set lists, if there are any."""
    if "cuts" not in structure:
        return []
    listed = {mode for cut in structure["cuts"] for mode, _ in cut}
    outside = [name for mode, name in enumerate(modes) if mode not in listed]
    return [f"No cut set has {', '.join(outside)}, which cannot fail the system."] if outside else []


def _model_inputs(models: Mapping[str, ModelUse], laws: Mapping[str, Law]) -> dict[str, set[str]]:
    """The variables that each model uses."""
    inputs: dict[str, set[str]] = {}
    for output, model in models.items():
        try:
            check_spelling((output,))
        except FieldError as error:
            raise FieldError(error.problem, "models", output) from None
        if output in laws:
            raise FieldError("is also the name of a variable", "models", output)
        inputs[output] = {
            name
            for key, text in model.inputs.items()
            for name in checked_expression(text, laws, "models", output, "inputs", key).names
        }
        if all(type(laws[name]) is Constant for name in inputs[output]):
            raise FieldError("use no random variable", "models", output, "inputs")
    return inputs


def _correlations(
    statement: Statement, used: Mapping[str, Law]
) -> tuple[Sequence[Pair], Sequence[NamedPair]]:
    """The correlations among the used variables: in normal space by position, and Pearson's by name."""
    if not statement.correlations and not statement.correlation_models:
        return (), ()
    modelled = modelled_pairs(statement.correlation_models, statement.variables)
    correlations = [*statement.correlations, *(pair for pairs in modelled for pair in pairs)]
    try:
        pairs = normal_pairs(statement.variables, correlations)
    except FieldError as error:
        if len(error.path) == 1:
            raise FieldError(
                error.problem, "correlations" if statement.correlations else "correlation_models"
            ) from None
        if (row := int(error.path[1])) < len(statement.correlations):
            raise
        model_of_row = [index for index, its_pairs in enumerate(modelled) for _ in its_pairs]
        model = model_of_row[row - len(statement.correlations)]
        first, second, _ = correlations[row]
        raise FieldError(f"for {first} and {second}: {error.problem}", "correlation_models", model) from None
    return numbered_pairs(pairs, used), [(a, b, rho) for a, b, rho in correlations if a in used and b in used]


def _bundle_problem(statement: Statement, bundle: Daniels) -> Problem:
    """A bundle as one limit state, with a variable for the strength of each bar."""
    path, strength = ("system", "daniels"), bundle.strength
    if statement.limit_state is not None or statement.limit_states is not None:
        raise FieldError("is its own limit state; give no limit_state or limit_states", *path)
    require_known("variable", strength, statement.variables, *path, "strength")
    if type(law_of(statement.variables[strength])) is Constant:
        raise FieldError(f"{strength} is a constant, and the bars need a distribution", *path, "strength")
    others = {name: variable for name, variable in statement.variables.items() if name != strength}
    load = checked_expression(bundle.load, {**statement.variables, **statement.models}, *path, "load")
    if load.is_comparison:
        raise FieldError("is a comparison, and not a load", *path, "load")
    correlated = [name for pair in statement.correlations for name in pair[:2]]
    correlated += [name for model in statement.correlation_models for name in model.variables]
    if strength in load.names or strength in correlated:
        raise FieldError(
            f"each bar has an independent {strength}, which nothing else can depend on. For bars that differ "
            "or are correlated, write a limit state such as daniels(R1, R2, R3) - S",
            *path,
            "strength",
        )
    bars = {f"{strength}_{bar}": statement.variables[strength] for bar in range(1, bundle.bars + 1)}
    if clash := next((name for name in bars if name in others), None):
        raise FieldError(f"{clash} is the name of a bar's strength; choose another", "variables", clash)
    capacity = f"daniels({', '.join(bars)})" if bundle.behaviour == "brittle" else " + ".join(bars)
    problem = build_problem(
        statement._replace(variables=bars | others, limit_state=f"{capacity} - ({bundle.load})", system=None)
    )
    problem.bundle = bundle
    problem.assumptions = [
        f"The {bundle.bars} {bundle.behaviour} bars share the load equally, and each has its own {strength}."
    ]
    return problem
