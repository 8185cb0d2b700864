"""Hold each of one subject's SSVEPs against the sum of their VEPs."""

from collections.abc import Mapping

from evokelet.analyses.superposition.comparison import compare
from evokelet.core.conditions import templates_of
from evokelet.core.fields import Section
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials


def compute(
    trials: Trials, settings: Section | None = None, templates: Mapping[str, str] | None = None
) -> Result:
    """Give a row for each channel of each cell whose VEP, in `templates`, the subject has too."""
    averages, made = trials.evokeds, Result()
    templates = templates_of(trials.conditions) if templates is None else templates
    for name, template in templates.items():
        if not {name, template} <= averages.lengths_s.keys():
            continue
        rows, obstacles = compare(trials, name, template)
        made.tables["superposition_test"] += [
            ids | {"template": template} | rows[k] for k, ids in averages.row_ids(name)
        ]
        start = "Superposition was not tested on some or all channels."
        checks = (warning("superposition", f"{start} {text}") for text in obstacles)
        made.add_checks(checks, condition=name)
    return made
