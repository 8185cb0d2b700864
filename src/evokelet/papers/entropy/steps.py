"""The entropy of each subject's recordings, and the model experiments."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.parts import Contents, Part
from evokelet.papers.entropy.settings import Entropy, EntropyModels
from evokelet.papers.entropy.tables import (
    ENERGY_COURSE,
    ENERGY_SPECTRA,
    ENTROPY_MODELS,
    REACTION_TIMES,
    SHAM_CONTROL,
    TRIAL_TIMES,
)


@dataclass(frozen=True)
class FollowEntropy(Step):
    """The claims are tried on real recordings alone, so only those get a null."""

    name = "entropy"
    has_nulls = True
    tables = (REACTION_TIMES, TRIAL_TIMES, SHAM_CONTROL, ENERGY_SPECTRA, ENERGY_COURSE)
    is_tested = True

    subject: str
    settings: Entropy
    conditions: dict[str, Condition]
    rests: dict[str, str | None]
    averaging: Averaging
    signal: Part
    is_claimed: bool

    @classmethod
    def of(cls, at: Place) -> Self:
        study, subject = at.study, at.subject
        rest = study.uses(Entropy).rest
        rests = {name: study.partner(name, study.rests, rest) for name in subject.conditions}
        return cls(
            subject.name,
            study.uses(Entropy),
            subject.conditions,
            rests,
            study.averaging,
            at.signal,
            not study.simulate,
        )

    def run(self) -> Contents:
        from evokelet.papers.entropy.subject import follow

        return follow(self)


@dataclass(frozen=True)
class Experiment(Step):
    name = "entropy_models"
    has_nulls = True
    scope = "study"
    tables = (ENTROPY_MODELS,)

    settings: EntropyModels

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.study.uses(EntropyModels))

    def run(self) -> Contents:
        from evokelet.papers.entropy.experiments import both

        return both(self.settings)
