"""Average one subject's epochs for each condition."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import mne
import numpy as np

from evokelet.arrays import Bools, Floats, Ints, Row
from evokelet.errors import InputError, about
from evokelet.evoked import epochs
from evokelet.evoked.flashes import Train, timing_findings
from evokelet.evoked.settings import Averaging, Condition
from evokelet.parts import write_part
from evokelet.recordings.markers import listing, positions
from evokelet.recordings.quality import Finding
from evokelet.recordings.trains import find_runs
from evokelet.stored import Pooled, PooledRun

MANY_REJECTED = 0.3


def main(
    inputs: Any, outputs: Any, subject: str, conditions: dict[str, Condition], averaging: Averaging
) -> None:
    """Write the averages for MNE and for the later steps, and the counts of epochs."""
    pooled = Pooled(inputs.ingested)
    stimulated = {name: c for name, c in conditions.items() if not c.is_rest}
    counts: list[Row] = []
    findings: list[Row] = []
    arrays: dict[str, Any] = {}
    unused = {run.file for run in pooled.runs if not run.conditions}
    for name, condition in stimulated.items():
        trains = _find_trains(pooled, name, conditions)
        unused -= set(trains)
        with about(", ".join(trains)):
            count = _average(pooled, name, condition, averaging, trains, arrays)
        counts.append({"subject": subject, "condition": name, **count["all"]})
        for file, some in trains.items():
            share = count[file]["rejected"] / max(count[file]["found"], 1)
            rejected = Finding("rejected epochs", 100 * share, "%").warning_if(
                share > MANY_REJECTED, f"{share:.0%} of the epochs exceed `reject_uv`."
            )
            place = {"subject": subject, "file": Path(file).name, "condition": name}
            found = [*timing_findings(some, pooled.sfreq_hz, condition), rejected]
            findings += [place | asdict(finding) for finding in found]
    for file in sorted(unused):
        finding = Finding("unused", None, "", "It holds no condition's marker, and was not used.")
        findings.append({"subject": subject, "file": Path(file).name, **asdict(finding)})

    info = mne.create_info(pooled.channels, pooled.sfreq_hz, "eeg")
    evokeds = [
        mne.EvokedArray(1e-6 * arrays[f"mean/{name}"], info, comment=name, nave=row["used"])
        for name, row in zip(stimulated, counts, strict=True)
    ]
    mne.write_evokeds(outputs.fif, evokeds, overwrite=True, verbose="error")
    head = {
        "subject": subject,
        "sfreq_hz": pooled.sfreq_hz,
        "channels": pooled.channels,
        "lengths_s": {name: condition.length_s for name, condition in stimulated.items()},
    }
    write_part(outputs.part, {"head": [head], "epochs": counts, "findings": findings}, arrays)


def _find_trains(
    pooled: Pooled, name: str, conditions: dict[str, Condition]
) -> dict[str, list[Train]]:
    """Return the trains by file. A file that the sheet gives for this condition must have some."""
    runs, found = pooled.serving(name, conditions), dict[str, list[Train]]()
    for run in runs:
        with about(run.file):
            if trains := pooled.trains(run, name, conditions):
                found.setdefault(run.file, []).extend(trains)
            elif run.conditions:
                raise InputError(_why_none([run], name, conditions[name], pooled.sfreq_hz))
    if not found:
        files = ", ".join(run.file for run in runs or pooled.runs)
        raise InputError(f"{files}: {_why_none(runs, name, conditions[name], pooled.sfreq_hz)}")
    return found


def _why_none(runs: list[PooledRun], name: str, condition: Condition, sfreq_hz: float) -> str:
    if not condition.marker:
        return (
            f"nothing is known to hold condition '{name}', which has no marker. Name it in the "
            "sheet's `condition` column, and check that `start_s` lies within the recording."
        )
    marker = " or ".join(f"'{label}'" for label in condition.marker)
    marked = [(positions(run.markers, condition.marker), run.segments) for run in runs]
    if not any(at.size for at, _ in marked):
        held = listing({label: at for run in runs for label, at in run.markers.items()})
        return (
            f"there is no marker {marker} for condition '{name}'. It has {held}. Correct `marker`, "
            "give an `events` file in the sheet, or `exclude` this condition for this subject."
        )
    found = [run for at, segments in marked for run in find_runs(at, segments)]
    rates = ", ".join(sorted({f"{run.rate_hz(sfreq_hz):.3g}" for run in found}, key=float)[:12])
    return (
        f"marker {marker} never comes at {condition.rate_hz or 0:g} Hz, as condition '{name}' "
        f"asks; it comes at {f'{rates} Hz' if rates else 'no steady rate'}. Correct `rate_hz`, or "
        "add `train_s` if one marker starts a whole train."
    )


def _average(
    pooled: Pooled,
    name: str,
    condition: Condition,
    averaging: Averaging,
    trains: dict[str, list[Train]],
    arrays: dict[str, Any],
) -> dict[str, Row]:
    """Add a condition's arrays. Return the counts of epochs for each file, and for `all`."""
    data, sfreq_hz = pooled.data_uv, pooled.sfreq_hz
    length = round(condition.length_s * sfreq_hz)
    if condition.is_steady and (condition.rate_hz or 0) >= sfreq_hz / 2:
        raise InputError(f"sampling at {sfreq_hz:g} Hz is too slow for '{name}'. Check `rate_hz`.")
    settle = averaging.settle_s * sfreq_hz if condition.is_steady else None
    by_file = [epochs.epoch_flashes(some, length, settle) for some in trains.values()]
    starts = np.round(np.concatenate(by_file)).astype(int)
    clean = epochs.are_clean(data, sfreq_hz, pooled.segments, starts, length, averaging.reject_uv)
    _check_enough(name, condition, averaging, clean)
    used = np.sort(starts[clean])[: None if condition.deconvolve else averaging.epochs]
    if condition.deconvolve:
        flashes = np.concatenate([train.flashes for some in trains.values() for train in some])
        arrays[f"mean/{name}"] = _deconvolved(pooled, np.round(flashes).astype(int), used, length)
        arrays[f"starts/{name}"] = used[:0]
    else:
        arrays[f"mean/{name}"] = epochs.mean_epoch(data, used, length)
        arrays[f"starts/{name}"] = used
        if two := epochs.halves(used, length):
            arrays[f"halves/{name}"] = [epochs.mean_epoch(data, half, length) for half in two]
    cuts = np.cumsum([flashes.size for flashes in by_file])[:-1]
    marks = dict(zip(trains, np.split(clean, cuts), strict=True)) | {"all": clean}
    counts = {key: {"found": ok.size, "rejected": int((~ok).sum())} for key, ok in marks.items()}
    counts["all"]["used"] = used.size
    return counts


def _check_enough(name: str, condition: Condition, averaging: Averaging, clean: Bools) -> None:
    if not clean.size:
        raise InputError(
            f"no epoch of {condition.length_s:g} s fits condition '{name}' without crossing a gap, "
            "the file's end or the end of its train. Set a shorter `epoch_s`."
        )
    if clean.sum() < (wanted := averaging.epochs or 1):
        remedies = ["lower `averaging.epochs` (null takes all)"] * bool(clean.any())
        remedies += ["raise `averaging.reject_uv`", "`exclude` a bad channel"] * (not clean.all())
        raise InputError(
            f"condition '{name}' has too few epochs: {clean.size} found, {(~clean).sum()} "
            f"rejected, {wanted} needed. To go on, {', or '.join(remedies)}."
        )


def _deconvolved(pooled: Pooled, flashes: Ints, clean_starts: Ints, length: int) -> Floats:
    from evokelet.evoked.deconvolution import deconvolve

    data = pooled.data_uv
    usable, centred = np.zeros(data.shape[1], bool), np.zeros_like(data)
    for start in clean_starts:
        usable[start : start + length] = True
    for start, stop in pooled.segments:
        centred[:, start:stop] = data[:, start:stop] - data[:, start:stop].mean(
            axis=1, keepdims=True
        )
        if ((flashes < start) & (flashes > start - length)).any():
            usable[start : start + length] = False  # no response carries on across a gap
    return deconvolve(centred, flashes, length, usable)
