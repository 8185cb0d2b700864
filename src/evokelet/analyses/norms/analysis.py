"""The analysis's declaration."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.norms.saved import differences, may_differ, read_norms
from evokelet.analyses.norms.settings import FOR_RANKS, Norms
from evokelet.analyses.norms.tables import AGAINST_NORMS, NORMS
from evokelet.core.arrays import Frames
from evokelet.core.errors import InputError
from evokelet.core.wording import listed
from evokelet.study import reference
from evokelet.study.plan import Plan
from evokelet.study.settings import Study
from evokelet.study.sheet import expand


class NormAnalysis(Analysis[Norms]):
    name = "norms"
    gives = "Reference limits for every measure, and each person against them"
    settings = Norms
    steps = (Step("norms", (NORMS, AGAINST_NORMS), "study", has_checks=True),)
    needs_measures = True

    def problems(self, settings: Norms, study: Study) -> Iterator[Problem]:
        if not settings.file:
            return
        if settings.reference:
            yield "analyses.norms", "has both a `reference` and a `file`. Keep one."
        try:
            saved = read_norms(Path(expand(settings.file)))
        except InputError as error:
            yield "analyses.norms.file", f"cannot be used: {error}"
            return
        for path, text in differences(saved, study):
            if not may_differ(path):
                yield path, f"{text} Limits hold for one protocol: use theirs, or other norms."
        used = (name for entry in saved["norms"] for name in (*entry["ranges"], *entry["levels"]))
        for name in (name for name in dict.fromkeys(used) if name not in study.design.covariates):
            yield "design.covariates", f"lacks '{name}', which the saved norms allow for. Add it."

    def misfits(self, settings: Norms, plan: Plan) -> Iterator[Problem]:
        for fault in reference.faults(plan, settings.reference):
            yield "analyses.norms.reference", fault
        groups = list(dict.fromkeys(plan.groups.values()))
        if len(groups) > 1 and not (settings.reference or settings.file):
            yield (
                "analyses.norms",
                f"would pool the groups {listed(groups)}. Say which is healthy, as in "
                "`reference: {group: control}`.",
            )

    def warnings(self, settings: Norms, study: Study) -> Iterator[str]:
        with suppress(InputError):
            for file in saved_file(study):
                for path, text in differences(read_norms(Path(file)), study):
                    yield f"`{path}` {text} Use theirs, unless your recordings need yours."

    def was_done(self, frames: Frames) -> bool:
        return "norms" in frames and bool(frames["norms"]["upper"].count())

    def methods(self, settings: Norms, study: Study, frames: Frames) -> Iterator[str]:
        rows = frames["norms"].dropna(subset="upper")
        whose = f"{reference.described(settings.reference)}, each at their first visit"
        whose = "an earlier study with the same settings" if settings.file else whose
        names = [
            k for k in study.design.covariates if rows["at"].str.contains(k, regex=False).any()
        ]
        adjusted = f", adjusted for {listed(names)} by linear regression" if names else ""
        ways = []
        if (are_ranks := rows["method"].str.startswith("ranks")).any():
            ways.append(f"the ranks p(n + 1) where {FOR_RANKS} or more people had a value")
        if not are_ranks.all():
            ways.append("prediction intervals, which equal Crawford and Howell's single-case test")
        yield (
            f"The 95% reference limits came from {whose} (n up to {rows['n'].max()}){adjusted}. "
            f"They were {', and otherwise '.join(ways)}. Skewed measures took a square root or a "
            "logarithm, chosen by likelihood."
            + " A member of the reference was held against the others." * (not settings.file)
            + " Each eye had its own limits, and their unsigned difference an upper limit."
            * bool(rows["measure"].str.startswith("interocular_").any())
        )


ANALYSIS = NormAnalysis()


def saved_file(study: Study) -> list[str]:
    """Return the saved norms that a study reads, if any."""
    settings = study.has(Norms)
    return [expand(settings.file)] if settings and settings.file else []


def saves(study: Study) -> bool:
    """Tell whether a study has a reference of its own, and so norms to save."""
    return bool((settings := study.has(Norms)) and not settings.file)
