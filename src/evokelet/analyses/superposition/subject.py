"""Hold each of one subject's SSVEPs against the sum of their VEPs."""

from evokelet.analyses.superposition.comparison import compare
from evokelet.analyses.superposition.steps import CompareWithSum
from evokelet.core.parts import Contents
from evokelet.core.stored import Averages, read_pooled


def compare_all(step: CompareWithSum) -> Contents:
    """Give a row for each channel of each cell whose VEP the subject has too."""
    pooled, averages, made = read_pooled(step.pooled), Averages(step.averages), Contents()
    for name, template in step.templates.items():
        if not {name, template} <= averages.lengths_s.keys():
            continue
        fast, slow = (pooled.all_trains(cell, step.conditions) for cell in (name, template))
        rows, obstacles = compare(pooled, fast, slow, averages[template], step.averaging)
        made.tables["superposition_test"] += [
            place | {"template": template} | rows[k] for k, place in averages.places(name)
        ]
        made.tables["findings"] += [
            {"subject": averages.subject, "condition": name, "check": "superposition"}
            | {"warning": f"Superposition was not tested on some or all channels. {text}"}
            for text in obstacles
        ]
    return made
