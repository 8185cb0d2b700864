"""From a subject's signal to their trials and averages."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evokelet.core.arrays import Row
from evokelet.core.averaging import average, difference
from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.errors import MissingDataError, about
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked, Evokeds
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.selection import doubts, selected
from evokelet.core.signal import Signal
from evokelet.core.stimuli import all_trains, required_trains
from evokelet.core.trial_table import trial_table
from evokelet.core.trials import Trials
from evokelet.preprocess.checks.trials import mixed_files, of_run, uneven_rejection
from evokelet.preprocess.listing import listed


def make_trials(
    signal: Signal,
    conditions: Conditions,
    averaging: Averaging,
    differences: Mapping[str, Sequence[str]] | None = None,
) -> tuple[Trials, Result]:
    """Find each condition's stimuli and average them. The result has `epochs` and the checks."""
    trains, evokeds, made = dict[str, list[Train]](), dict[str, Evoked](), Result()
    unused = {run.file for run in signal.runs if not run.conditions}
    for name in (name for name, condition in conditions.items() if not condition.is_rest):
        try:
            trains[name] = own = required_trains(signal, name, conditions)
            unused -= {signal.run_at(train.stimuli[0]).file for train in own}
            chosen = selected(own, conditions[name])
            files = dict.fromkeys(signal.run_at(train.stimuli[0]).file for train in chosen)
            with about(", ".join(files)):
                evokeds[name] = average(signal, own, name, conditions[name], averaging)
        except MissingDataError as error:
            if not averaging.skip_missing:
                raise error.excluding(signal.subject, condition=name) from None
            text = f"Left out: {_without_folders(signal, str(error))}"
            made.add_checks([warning("left out", text, *error.remedies)], condition=name)
            trains[name] = all_trains(signal, name, conditions)
            continue
        runs = [run for run in signal.runs if any(run.holds(t.stimuli[0]) for t in chosen)]
        made.add_checks(mixed_files(runs), condition=name)
        made.add_checks(doubts(signal, conditions[name], own), condition=name)
        for run in runs:
            found = of_run(signal, run, name, conditions, own, evokeds[name], averaging.reject_uv)
            made.add_checks(found, condition=name, file=Path(run.file).name)
        place = {"subject": signal.subject, "condition": name}
        made.tables["epochs"].append(place | _counts(signal, evokeds[name]))
    for file in sorted(unused):
        text = "It holds no condition's marker, and was not used."
        made.add_checks([warning("unused", text)], file=Path(file).name)
    made.add_checks(uneven_rejection(conditions, evokeds))

    table = trial_table(signal, conditions, averaging, trains, evokeds)
    for name, (one, other) in (differences or {}).items():
        if one in evokeds and other in evokeds:
            evokeds[name] = difference((one, other), evokeds[one], evokeds[other])
    trials = Trials(signal, table, conditions, averaging, Evokeds.of(signal, evokeds))
    made.tables["events"] = listed(trials)
    return trials, made


def _without_folders(signal: Signal, text: str) -> str:
    """Return a message without its files' folders, since tables are shared."""
    for file in sorted({run.file for run in signal.runs}, key=len, reverse=True):
        text = text.replace(file, Path(file).name)
    return text


def _counts(signal: Signal, made: Evoked) -> Row:
    trials = signal.trials_in(made.found).astype(int)
    return {"found": trials.sum(), "rejected": trials[~made.is_clean].sum(), "used": made.trials}
