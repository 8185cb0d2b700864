"""Trying every claim on a study. Their wording and published figures are in data/published."""

from evokelet.arrays import Row
from evokelet.publish.claims import elements, entropy, formation, model, resolution
from evokelet.publish.claims.rules import Evidence, NotFitting, TooFew
from evokelet.publish.frames import Frames
from evokelet.publish.papers import claims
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
