"""Building a steady-state response out of single-flash responses."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis, Problem
from evokelet.core.errors import did_you_mean
from evokelet.papers.synthesis.settings import Synthesis
from evokelet.papers.synthesis.steps import Control, Regress, templates_of
from evokelet.report.text.wording import span
from evokelet.study.checks import outside_band, unusable_band
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure
    from evokelet.report.frames import Frames
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics


class SynthesisAnalysis(Analysis[Synthesis]):
    name = "synthesis"
    gives = "The SSVEP regressed on copies of the VEP"
    settings = Synthesis
    steps = (Regress, Control)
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
        templates = templates_of(study, study.steady)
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

    def methods(self, settings: Synthesis, study: Study) -> Iterator[str]:
        model = settings.model
        yield (
            f"Each SSVEP, in {span(study.band_hz)} and at {study.resample_hz:g} Hz, was regressed "
            f"on copies of the VEP of the same visit, one for each flash, with equal and fitted "
            "weights, zero and cyclic fill, and exact and truncated flash times. The "
            "controls were band-limited noise, and another subject's VEP where there was one. The "
            f"constructed signal is the fit with {model.weights} weights, {model.fill} fill and "
            f"{model.timing} timing."
        )

    def statistics(self, tables: "Frames", design: "Design") -> "Statistics":
        from evokelet.papers.synthesis.statistics import statistics

        return statistics(tables, design)

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.papers.synthesis.figures import draw

        return draw(material)

    def findings(self, frames: "Frames") -> Iterable[str]:
        from evokelet.papers.synthesis.findings import findings

        return findings(frames)


ANALYSIS = SynthesisAnalysis()
