"""Hold each of one subject's SSVEPs against the sum of their VEPs."""

from evokelet.analyses.superposition.comparison import compare
from evokelet.analyses.superposition.steps import CompareWithSum
from evokelet.core.parts import Contents
from evokelet.core.stored import Evokeds, read_signal


def compare_all(step: CompareWithSum) -> Contents:
    """Give a row for each channel of each cell whose VEP the subject has too."""
    signal, averages, made = read_signal(step.signal), Evokeds(step.averages), Contents()
    for name, template in step.templates.items():
        if not {name, template} <= averages.lengths_s.keys():
            continue
        fast, slow = (signal.all_trains(cell, step.conditions) for cell in (name, template))
        rows, obstacles = compare(signal, fast, slow, averages[template], step.averaging)
        made.tables["superposition_test"] += [
            place | {"template": template} | rows[k] for k, place in averages.places(name)
        ]
        made.tables["findings"] += [
            {"subject": averages.subject, "condition": name, "check": "superposition"}
            | {"warning": f"Superposition was not tested on some or all channels. {text}"}
            for text in obstacles
        ]
    return made
