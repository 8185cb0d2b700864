"""A config's settings in full: a study's own, and those that the analyses declare."""

from dataclasses import asdict, dataclass, field, fields, make_dataclass, replace
from typing import Annotated, Any

from annotated_types import MinLen

from evokelet.analyses.reliability.settings import Overview
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.fields import Section, Switches, Text
from evokelet.pipeline.catalog import ANALYSES
from evokelet.study.settings import Study


@dataclass(frozen=True, kw_only=True)
class Measures(SteadySettings, Overview):
    """Peaks of transient responses, and harmonics of steady-state ones."""


_ASKED_FOR = {one.key: one.settings for one in ANALYSES if not one.is_implied}
_ASKED_FOR["measures"] = Measures
_IMPLIED = {
    one.key: one.settings for one in ANALYSES if one.is_implied and one.settings is not Section
}

Analyses: Any = make_dataclass(
    "Analyses",
    [(key, kind | None, field(default=None)) for key, kind in _ASKED_FOR.items()],
    bases=(Switches,),
    namespace={"__doc__": "Each analysis that is present runs."},
    frozen=True,
    kw_only=True,
)
WrittenStudy: Any = make_dataclass(
    "Study",
    [
        *((key, kind, field(default_factory=kind)) for key, kind in _IMPLIED.items()),
        ("analyses", Analyses, field(default_factory=Analyses)),
    ],
    bases=(Study,),
    namespace={"__doc__": Study.__doc__},
    frozen=True,
    kw_only=True,
)


@dataclass(frozen=True, kw_only=True)
class Config(Section):
    """A whole config file."""

    studies: Annotated[dict[Text, WrittenStudy], MinLen(1)]
    results: Text = "results"
    data: Text = "data"


def as_study(written: Any) -> Study:
    """Return a `WrittenStudy` with the analyses that are on by name, and their defaults filled."""
    study = Study(**{key.name: getattr(written, key.name) for key in fields(Study)})
    given = {
        one: getattr(written if one.is_implied else written.analyses, one.key, Section())
        for one in ANALYSES
    }
    on = {one: settings for one, settings in given.items() if settings is not None}
    return replace(study, analyses={one.key: one.completed(s, study) for one, s in on.items()})


def as_written(study: Study) -> dict[str, Any]:
    """Return a study's settings in the shape of a config."""
    own = {key.name: getattr(study, key.name) for key in fields(Study)}
    own["analyses"] = Analyses(**{key: study.analyses.get(key) for key in _ASKED_FOR})
    return asdict(WrittenStudy(**own, **{key: study.analyses[key] for key in _IMPLIED}))
