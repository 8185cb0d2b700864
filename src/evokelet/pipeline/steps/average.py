"""Find one subject's trials, and average them for each condition."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.signal import Signal
from evokelet.io import saving
from evokelet.io.checksums import sha256
from evokelet.io.storage.trials import write_trials
from evokelet.preprocess.behaviour import with_behaviour
from evokelet.preprocess.epoching import make_trials
from evokelet.preprocess.settings import Behaviour


def run(
    signal: Signal,
    trials: Path,
    averages: Path,
    conditions: Conditions,
    averaging: Averaging,
    differences: Mapping[str, Sequence[str]],
    behaviour: Behaviour | None = None,
    files: Sequence[str] = (),
) -> None:
    """Write the trials for the analyses, and the averages for MNE. `files` are the logs."""
    signal, checks = with_behaviour(signal, behaviour or Behaviour())
    made, result = make_trials(signal, conditions, averaging, differences)
    result.checks += checks
    result.tables["inputs"] = [
        {"subject": signal.subject, "path": file, "sha256": sha256(Path(file))} for file in files
    ]
    write_trials(trials, made, result)
    saving.write_averages(
        averages,
        [
            saving.Average(name, evoked.whole_uv, evoked.trials, -evoked.before / signal.sfreq_hz)
            for name, evoked in made.evokeds.by_condition.items()
        ],
        sfreq_hz=signal.sfreq_hz,
        channels=signal.channels,
        positions_m=signal.positions_m,
        highpass_hz=signal.filters.highpass_hz,
        reference=signal.reference,
    )
