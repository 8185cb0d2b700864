"""The analysis's declaration."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.core.errors import did_you_mean
from evokelet.core.wording import span
from evokelet.papers.synthesis.settings import Synthesis
from evokelet.papers.synthesis.tables import (
    CORRELATION,
    REGRESSION,
    REGRESSION_WEIGHTS,
    WITHOUT_DELAY,
)
from evokelet.study.checks import outside_band, unusable_band
from evokelet.study.plan import Plan
from evokelet.study.settings import Study


class SynthesisAnalysis(Analysis[Synthesis]):
    name = "synthesis"
    gives = "The SSVEP regressed on copies of the VEP"
    settings = Synthesis
    steps = (
        Step(
            "synthesis",
            (REGRESSION, REGRESSION_WEIGHTS, WITHOUT_DELAY, CORRELATION),
            is_tested=True,
            has_nulls=True,
        ),
        Step("control", (REGRESSION,), is_tested=True),
    )
    retested = "regression"

    def proposed(self, study: Study, is_complete: bool) -> str | None:
        if not (is_complete and study.steady and len(study.transient) == 1):
            return None
        return f"{{template: {json.dumps(study.transient[0], ensure_ascii=False)}}}"

    def completed(self, settings: Synthesis, study: Study) -> Synthesis:
        is_plain = not settings.template and len(study.transient) == 1
        return replace(settings, template=study.transient[0]) if is_plain else settings

    def problems(self, settings: Synthesis, study: Study) -> Iterator[Problem]:
        template = settings.template or ""
        lengths_s = {name: condition.length_s for name, condition in study.conditions.items()}
        templates = study.templates
        if template not in study.transient and (
            template or not templates or set(study.steady) - set(templates)
        ):
            yield (
                "analyses.synthesis.template",
                f"must name a single-flash condition.{did_you_mean(template, study.transient)} "
                f"This study has: {', '.join(study.transient) or 'none'}.",
            )
        elif any(lengths_s[name] < lengths_s[vep] for name, vep in templates.items()):
            text = "needs steady-state epochs as long as the template's. Set `epoch_s`."
            yield "analyses.synthesis", text
        if not study.steady:
            yield "analyses.synthesis", "needs a condition with `rate_hz` above 4. Add one."
        yield from unusable_band(study)

    def warnings(self, settings: Synthesis, study: Study) -> Iterable[str]:
        return outside_band(study)

    def methods(self, settings: Synthesis, study: Study, frames: Frames) -> Iterator[str]:
        model = settings.model
        yield (
            f"Each SSVEP, in {span(study.band_hz)} and at {study.resample_hz:g} Hz, was regressed "
            f"on copies of the VEP of the same visit, one for each flash, with equal and fitted "
            "weights, zero and cyclic fill, and exact and truncated flash times. The "
            "controls were band-limited noise, and another subject's VEP where there was one. The "
            f"constructed signal is the fit with {model.weights} weights, {model.fill} fill and "
            f"{model.timing} timing."
        )


ANALYSIS = SynthesisAnalysis()


def lenders(plan: Plan, stem: str) -> dict[str, str]:
    """Return the next subject who has each of a subject's VEPs. The last takes the first."""
    stems, own, templates = (
        list(plan.subjects),
        plan.subjects[stem].conditions,
        plan.study.templates,
    )
    following = stems[stems.index(stem) + 1 :] + stems[: stems.index(stem)]
    veps = (vep for name, vep in templates.items() if name in own and vep in own)
    return {
        vep: other
        for vep in veps
        for other in reversed(following)
        if vep in plan.subjects[other].conditions
    }
