"""A config's settings in full: a study's own, and those that the analyses declare."""

from dataclasses import asdict, dataclass, field, fields, make_dataclass, replace
from typing import Annotated, Any

from annotated_types import MinLen

from evokelet.core.fields import Section, Switches, Text
from evokelet.pipeline.catalog import DECLARED
from evokelet.study.settings import Study

_ASKED_FOR = [analysis for analysis in DECLARED if not analysis.is_implied]
_IMPLIED = [one for one in DECLARED if one.is_implied and one.settings is not Section]

Analyses: Any = make_dataclass(
    "Analyses",
    [(one.name, one.settings | None, field(default=None)) for one in _ASKED_FOR],
    bases=(Switches,),
    namespace={"__doc__": "Each analysis that is present runs."},
    frozen=True,
    kw_only=True,
)
WrittenStudy: Any = make_dataclass(
    "Study",
    [
        *((one.name, one.settings, field(default_factory=one.settings)) for one in _IMPLIED),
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
        one: getattr(written if one.is_implied else written.analyses, one.name, Section())
        for one in DECLARED
    }
    on = {one: settings for one, settings in given.items() if settings is not None}
    return replace(study, analyses={one.name: one.completed(s, study) for one, s in on.items()})


def as_written(study: Study) -> dict[str, Any]:
    """Return a study's settings in the shape of a config."""
    own = {key.name: getattr(study, key.name) for key in fields(Study)}
    own["analyses"] = Analyses(**{one.name: study.analyses.get(one.name) for one in _ASKED_FOR})
    return asdict(WrittenStudy(**own, **{one.name: study.analyses[one.name] for one in _IMPLIED}))
