"""Which steps a study takes. Each step is a workflow rule and a module in `evokelet.jobs`."""

from dataclasses import fields

from evokelet.study.settings import Study

GROUP_STEPS = (
    *("quality", "clusters", "tests", "formation", "bump", "resolution", "entropy_models"),
    *("figures", "claims", "version", "page"),
)
"""Steps with one job for the study. Every other has one for each subject."""

TESTED = ("synthesis", "control", "chains", "clusters", "measures", "elements", "entropy")
FORMATION_RATES_HZ = (8.0, 14.0)


def steps(study: Study) -> list[str]:
    """Return the steps that give this study's tables."""
    on = study.analyses
    chosen = [field.name for field in fields(on) if getattr(on, field.name)]
    implied = {
        "simulate": study.simulate,
        "ingest": study.has_subjects,
        "average": study.has_subjects,
        "quality": study.has_subjects,
        "control": on.synthesis,
        "bump": on.elements and study.transient,
        "clusters": on.synthesis or on.chains,
        "tests": set(chosen) & set(TESTED),
        "formation": on.synthesis and all(map(study.condition_at, FORMATION_RATES_HZ)),
    }
    return chosen + [step for step, is_on in implied.items() if is_on]
