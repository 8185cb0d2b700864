"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.retest.settings import HALVES, REPLICATE, Retest
from evokelet.analyses.retest.tables import RETEST
from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.study import reference
from evokelet.study.plan import Plan
from evokelet.study.settings import Study


class RetestAnalysis(Analysis[Retest]):
    name = "retest"
    gives = "How well each measure repeats, and its smallest real change"
    settings = Retest
    steps = (
        Step("retest", (RETEST,), "study", has_checks=True),
        Step("parts", needs=lambda study: study.uses(Retest).over not in study.design.within),
    )
    needs_measures = True

    def problems(self, settings: Retest, study: Study) -> Iterator[Problem]:
        if settings.over not in (allowed := (*study.design.within, REPLICATE, HALVES)):
            yield (
                "analyses.retest.over",
                f"is '{settings.over}', which is no factor of `design.within`. Add it there, or "
                f"use {listed(dict.fromkeys(allowed), 'or')}.",
            )

    def misfits(self, settings: Retest, plan: Plan) -> Iterator[Problem]:
        for fault in reference.faults(plan, settings.reference):
            yield "analyses.retest.reference", fault

    def was_done(self, frames: Frames) -> bool:
        return "retest" in frames and bool(frames["retest"]["icc"].count())

    def methods(self, settings: Retest, study: Study, frames: Frames) -> Iterator[str]:
        over, last = f"the levels of {settings.over}", ""
        if settings.over not in study.design.within:
            over = "replicates, each measured alone"
        if settings.over == HALVES:
            over = "two interleaved halves of the trials that share no samples, each measured alone"
            last = " Both were stepped up to all the trials by the Spearman–Brown formula."
        yield (
            f"Reliability was assessed in {reference.described(settings.reference)}, over {over}, "
            "as the intraclass correlation for absolute agreement, ICC(2,1), and as the standard "
            f"error of measurement, which is the SD within a person.{last} The smallest real "
            "change is 1.96·√2 times that error. Each person counted once for each eye and "
            "condition."
        )


ANALYSIS = RetestAnalysis()
