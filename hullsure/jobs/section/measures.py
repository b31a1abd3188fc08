"""What `optimise` may ask of a `section` job: its weight, its strength and its rule check."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from hullsure.jobs._common.measures import KindMeasures, Measures, Offered, Reading, Steel, least
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.section.answer import SectionAnswer
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.section.tasks import measure_area
from hullsure.planning.steps import Model, Plan, call, reply
from hullsure.sections.properties import rectangles_of


class SectionMeasures(KindMeasures[PreparedSection, SectionAnswer]):
    """A section is weighed for one metre of its length, and none of its measures is sampled."""

    hints: ClassVar[Mapping[str, str]] = {"residual_index": "It needs a job with damage"}

    def offered(self) -> Offered:
        job = self.prepared.job
        analysed = ["ultimate_hog", "ultimate_sag", "first_yield", "modulus_deck", "modulus_keel"]
        if job.csr:
            analysed.append("utilisation")
        if job.section.damage or job.section.corrosion:
            analysed.append("residual_index")
        return Offered(["weight"], analysed)

    def read(self, result: SectionAnswer, reading: Reading) -> Measures:
        measures: Measures = {
            "ultimate_hog": result["ultimate_moment_knm"]["hog"],
            "ultimate_sag": result["ultimate_moment_knm"]["sag"],
            "modulus_deck": result["modulus_m3"]["deck"],
            "modulus_keel": result["modulus_m3"]["keel"],
            "first_yield": result["first_yield_moment_knm"],
        }
        if residuals := result["residual"]:
            measures["residual_index"] = {
                sense: residual["residual_index"] for sense, residual in residuals.items()
            }
        if checks := result["csr"]:
            measures["utilisation"] = max(check["utilisation"] for check in checks.values())
        return measures

    def steel_plan(self) -> Plan[Steel]:
        return section_steel_plan(self.prepared.section)

    def youngs_moduli(self) -> list[float]:
        return section_moduli(self.prepared.section)

    def check_warnings(self, measures: Measures) -> Iterator[str]:
        if self.prepared.job.csr and (utilisation := least(measures.get("utilisation", 0.0))) > 1:
            yield (
                f"The chosen design fails its CSR check, with a utilisation of {utilisation:.4g}. The "
                "constraint utilisation <= 1 would hold it to that check."
            )


def section_steel_plan(section: MeshedSection) -> Plan[Steel]:
    """The steel in one metre of a section as it is built, before corrosion and damage."""
    as_built = section.intact_girder() or section.girder
    area = yield from reply(call(measure_area, 0.005, Model.of(as_built.plain)), (0, 0))
    return Steel({"weight": float(area)}, section.hull.stiffener_count)


def section_moduli(section: MeshedSection) -> list[float]:
    """The Young's modulus of each piece of plating and stiffening."""
    moduli: list[float] = rectangles_of(section.girder.mesh).moduli.tolist()
    return moduli
