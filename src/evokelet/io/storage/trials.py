"""The trials' folder: `trials.tsv`, the averages in `arrays.npz`, and the rest in `trials.json`."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from evokelet.core.conditions import Averaging, Cell, Condition
from evokelet.core.evoked import Evoked, Evokeds
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.io.storage.results import OnDemand, read_arrays, write_json, write_result
from evokelet.io.storage.tables import read_frame, write_frame

_ARRAYS = ("mean_uv", "found", "is_clean", "used", "blocks_uv", "before_uv")


def write_trials(folder: Path, trials: Trials, result: Result) -> None:
    """Write the trials without their signal, and the result of making them."""
    averages = trials.evokeds.by_condition
    arrays = {
        f"{key}/{name}": array
        for name, evoked in averages.items()
        for key in _ARRAYS
        if (array := getattr(evoked, key)) is not None
    }
    write_result(folder, replace(result, arrays=arrays), trials.signal.subject)
    write_frame(folder / "trials.tsv", trials.table)
    facts = {
        name: {key: value for key, value in vars(evoked).items() if key not in _ARRAYS}
        for name, evoked in averages.items()
    }
    about = {
        "conditions": {name: asdict(condition) for name, condition in trials.conditions.items()},
        "averaging": asdict(trials.averaging),
        "evokeds": vars(trials.evokeds) | {"by_condition": facts},
    }
    write_json(folder / "trials.json", about)


def trial_files(signal: Path, trials: Path) -> list[Path]:
    """Return the files in these two folders that decide a subject's epochs."""
    return [signal / "data.npy", trials / "trials.tsv", trials / "trials.json"]


def read_evokeds(folder: Path) -> Evokeds:
    """Open a subject's averages."""
    about = json.loads((folder / "trials.json").read_bytes())["evokeds"]
    facts = about.pop("by_condition")

    def read(name: str) -> Evoked:
        arrays = read_arrays(folder, [f"{key}/{name}" for key in _ARRAYS])
        return Evoked(**dict(zip(_ARRAYS, arrays, strict=True)), **facts[name])

    return Evokeds(**about, by_condition=OnDemand(facts, read))


def read_trials(folder: Path, signal: Signal) -> Trials:
    """Read the trials of a signal."""
    about, evokeds = json.loads((folder / "trials.json").read_bytes()), read_evokeds(folder)
    return Trials(
        signal,
        read_frame(folder / "trials.tsv"),
        {name: _condition(keys) for name, keys in about["conditions"].items()},
        Averaging(**about["averaging"]),
        replace(evokeds, by_condition=dict(evokeds.by_condition)),
    )


def _condition(keys: dict[str, Any]) -> Condition:
    own: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in keys.items()}
    return Cell(**own) if "base" in own else Condition(**own)
