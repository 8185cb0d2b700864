"""Trying every claim on a study. Their wording and published figures are in data/published."""

from collections.abc import Mapping, Sequence
from typing import Any

from evokelet.arrays import Row
from evokelet.papers import elements, entropy, model, resolution
from evokelet.papers.formation import claims as formation
from evokelet.papers.published import claims
from evokelet.papers.rules import Evidence, NotFitting, TooFew
from evokelet.publish.frames import Frames
from evokelet.study.settings import Study

RULES = {
    "model": model.RULES,
    "formation": formation.RULES,
    "elements": elements.RULES,
    "resolution": resolution.RULES,
    "entropy": entropy.RULES,
}


def try_claims(name: str, study: Study, frames: Frames) -> list[Row]:
    """Return a row for each claim that the study's protocol fits."""
    rows = []
    for claim in claims():
        try:
            outcome = RULES[claim["paper"]][claim["id"]](Evidence(study, frames))
            verdict, observed = "holds" if outcome.holds else "does not hold", outcome.observed
        except TooFew as why:
            verdict, observed = "not run", str(why) or "too few subjects to tell"
        except NotFitting:
            continue
        evidence = "paper's model" if claim["needs"] == "model" else study.evidence
        rows.append(
            claim | {"study": name, "observed": observed, "verdict": verdict, "evidence": evidence}
        )
    return rows


def run_claims(studies: Sequence[Mapping[str, Any]]) -> list[Row]:
    """Return every claim's rows from all studies, or one that says what it would take to run it."""
    rows = []
    for claim in claims():
        tried = [
            row for study in studies for row in study["claims"] if row["claim"] == claim["claim"]
        ]
        needs = (
            f"the {claim['paper']} paper's model, which the default run has"
            if claim["needs"] == "model"
            else claim["needs"]
        )
        rows += tried or [
            claim
            | {"study": "", "observed": f"needs {needs}", "verdict": "not run", "evidence": ""}
        ]
    return rows
