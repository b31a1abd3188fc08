"""Read what a ship needs from the results of the jobs that it is made of."""

import math

from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.fatigue.answer import FatigueAnswer
from hullsure.jobs.frame.answer import FrameAnswer
from hullsure.jobs.long_term.answer import LongTermAnswer
from hullsure.jobs.reliability.solution import Solution
from hullsure.jobs.route.answer import RouteAnswer
from hullsure.jobs.sea_state.answer import SeaStateAnswer
from hullsure.jobs.section.answer import SectionAnswer
from hullsure.jobs.ship.subjobs import ONLY_ROUTE
from hullsure.sections.records import WeakestPart
from hullsure.ship.combining import FailureEstimate, SolvedLimitState
from hullsure.ship.limit_states import HullLimitState
from hullsure.ship.strengths import AnalysedSection, NominalStrength
from hullsure.ship.stress import ElasticSection
from hullsure.ship.terms import SENSES, HullMode, Sense

# An infinite β is held at this, beyond which a probability is zero or one to the last digit.
_FARTHEST_BETA = 38.0


def design_wave_height_m(route: RouteAnswer) -> float:
    """The significant wave height that is met with the probability which the route's job asked for."""
    height_m = route["routes"][ONLY_ROUTE]["design_wave_height_m"]
    assert height_m is not None
    return height_m


def encounter_probability(route: RouteAnswer, wave_height_m: float) -> float:
    """The probability of meeting one of the significant wave heights that the route's job listed."""
    rows = route["routes"][ONLY_ROUTE]["encounter"]
    return next(row["probability"] for row in rows if row["wave_height_m"] == wave_height_m)


def storm_moments_knm(storm: SeaStateAnswer) -> dict[Sense, float]:
    """The design moments of a storm, each at the worst of its periods, headings and speeds."""
    rows = storm["responses"]["response"]["conditions"]
    return {
        "hog": max(row.get("design_hog") or row["design"] for row in rows),
        "sag": max(row.get("design_sag") or row["design"] for row in rows),
    }


def lifetime_moments_knm(long_term: LongTermAnswer) -> dict[Sense, float]:
    """The medians of the lifetime extremes. Those of a linear response are the same in both senses."""
    linear = long_term["extreme"]
    return {"hog": long_term.get("hog", linear)["median"], "sag": long_term.get("sag", linear)["median"]}


def analysed_section(section: MeshedSection, result: SectionAnswer) -> AnalysedSection:
    """A section with the elastic properties and the nominal strengths in the result of its job."""
    elastic = ElasticSection(
        mesh=section.girder.mesh,
        breadth_m=section.hull.breadth_m,
        depth_m=section.hull.depth_m,
        youngs_modulus_mpa=section.modulus_mpa,
        axis_may_tilt=section.girder.free,
        centre_y_m=result["centre_y_m"],
        neutral_axis_m=result["neutral_axis_m"],
        inertia_m4=result["inertia_m4"],
        horizontal_inertia_m4=result["horizontal_inertia_m4"],
        product_of_inertia_m4=result["product_of_inertia_m4"],
        modulus_m3={"deck": result["modulus_m3"]["deck"], "keel": result["modulus_m3"]["keel"]},
    )
    strengths: dict[tuple[HullMode, Sense], NominalStrength] = {}
    for sense in SENSES:
        failures = result["flanges"][sense]
        strengths["first_yield", sense] = NominalStrength(failures["tension_yield_knm"])
        strengths["hull_collapse", sense] = NominalStrength(result["ultimate_moment_knm"][sense])
        if panel := failures["panel"]:
            strengths["panel", sense] = _strength_of(panel)
        if plate := failures["plate"]:
            strengths["plate", sense] = _strength_of(plate)
    return AnalysedSection(elastic=elastic, strengths=strengths)


def _strength_of(weakest: WeakestPart) -> NominalStrength:
    return NominalStrength.of_stress(weakest["stress_mpa"], weakest["modulus_m3"], weakest["member"])


def frame_estimate(frame: FrameAnswer) -> FailureEstimate:
    """The collapse of a frame. Its sampled interval, if it has one, serves as its bounds."""
    pf = frame["pf"]
    lower, upper = frame.get("interval") or (pf, pf)
    return FailureEstimate(pf, _finite(frame["beta"]), lower, upper)


def fatigue_estimate(fatigue: FatigueAnswer) -> FailureEstimate:
    """The cracking of a detail, whose probability is in closed form and so is its own bounds."""
    pf = fatigue["pf"]
    return FailureEstimate(pf, _finite(fatigue["beta"]), pf, pf)


def _finite(beta: float) -> float:
    return min(max(float(beta), -_FARTHEST_BETA), _FARTHEST_BETA)


def fatigue_beta_at(fatigue: FatigueAnswer, years: float) -> float | None:
    """A detail's β after so many years, if its job gave a finite one."""
    betas = (row["beta"] for row in fatigue["by_years"] if row["years"] == years)
    return next((beta for beta in betas if math.isfinite(beta)), None)


def fatigue_beta_under(fatigue: FatigueAnswer, stress_factor: float) -> float:
    """About what a detail's β would be with all its stresses times a factor, from its sensitivity to them."""
    return fatigue["beta"] + fatigue["sensitivities"]["stress_error"]["per_median"] * math.log(stress_factor)


def solved_limit_state(limit_state: HullLimitState, solution: Solution) -> SolvedLimitState:
    """A limit state of the hull with the result of its `reliability` job."""
    alphas = {name: rates["alpha"] for name, rates in solution["sensitivities"].items()}
    return SolvedLimitState(limit_state, solution["pf"], solution["beta"], alphas, solution["importance"])
