"""Trying every claim on a study. Their wording and published figures are in data/published."""

from collections.abc import Mapping, Sequence
from typing import Any

from evokelet.core.arrays import Frames, Row
from evokelet.papers.claims import elements, entropy, formation, model, resolution
from evokelet.papers.claims.published import claims
from evokelet.papers.claims.rules import Evidence, NotFitting, NoVerdict, Rule
from evokelet.study.settings import Study

RULES = {
    "model": model.RULES,
    "formation": formation.RULES,
    "elements": elements.RULES,
    "resolution": resolution.RULES,
    "entropy": entropy.RULES,
}
HOLDS, FAILS, NOT_RUN = "holds", "does not hold", "not run"
NO_NULL = "the response cannot be taken out of these data"


def try_claims(name: str, study: Study, frames: Frames, nulls: Frames | None = None) -> list[Row]:
    """Return a row for each claim that the study's protocol fits.

    `nulls` are its tables with no response, on which each rule is tried again.
    """
    rows = []
    for claim in claims():
        rule = RULES[claim["paper"]][claim["id"]]
        if not (real := _judged(rule, Evidence(study, frames))):
            continue
        null = _judged(rule, Evidence(study, nulls or {})) or (NOT_RUN, NO_NULL)
        evidence = "paper's model" if claim["needs"] == "model" else study.evidence
        rows.append(claim | {"study": name, "evidence": evidence} | _verdicts(real, null))
    return rows


def _judged(rule: Rule, evidence: Evidence) -> tuple[str, str] | None:
    """Return the verdict and what was observed, if the claim fits."""
    try:
        outcome = rule(evidence)
    except NoVerdict as why:
        return NOT_RUN, str(why) or "too few subjects to tell"
    except NotFitting:
        return None
    return HOLDS if outcome.holds else FAILS, outcome.observed


def _verdicts(real: tuple[str, str], null: tuple[str, str]) -> Row:
    return {
        "verdict": real[0],
        "observed": real[1],
        "without_response": null[0],
        "observed_without_response": null[1],
    }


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
            | {"study": "", "evidence": ""}
            | _verdicts((NOT_RUN, f"needs {needs}"), (NOT_RUN, ""))
        ]
    return rows
