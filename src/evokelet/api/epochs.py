"""MNE's epochs or averages through the workflow's own steps, as a study of one subject."""

import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from evokelet.api.frames import typed
from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import InputError
from evokelet.core.tables import Table
from evokelet.pipeline.flow import everywhere
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.runner import execute
from evokelet.report.versions.tsv import write_tsv

_NAME = "given"
_DEGREE = 7
_REMEDIES = {
    "`averaging.reject_uv`, or `exclude` a bad channel": (
        "`reject_uv`, which is in µV, or put a bad channel in `info['bads']`. The data must be in "
        "volts"
    ),
    "`averaging.": "`",
    "Consider `exclude`": "Consider `info['bads']`",
    **{f"Set `notch_hz: {hz}`": "Use MNE's `notch_filter`" for hz in (50, 60)},
    "give the true latency or `none` in `corrections`": "set `windows_ms`",
    "Set a shorter `epoch_s`": "Give longer epochs",
}
"""A study's remedies, and what takes their place where there is no config."""


def measured(
    given: Any,
    table: Table,
    condition: Mapping[str, Any],
    analysis: str,
    settings: Mapping[str, Any],
    averaging: Mapping[str, Any],
) -> pd.DataFrame:
    """Return a table of an analysis, and give its quality warnings as Python's.

    Each event name, or each average, is a condition with the settings `condition`. The steps work
    on a copy in a temporary folder, so they meet just what they would in a study.
    """
    with tempfile.TemporaryDirectory(prefix="evokelet-") as temporary:
        folder = Path(temporary)
        file, channels, markers = _saved(given, folder)
        sheet = folder / "sheet.tsv"
        write_tsv(sheet, ("subject", "file"), [{"subject": _NAME, "file": str(file)}])
        study = {
            "recordings": str(sheet),
            "channels": channels,
            "reading": {"unit": "V"},
            "conditions": {name: {"marker": m, **condition} for name, m in markers.items()},
            "averaging": dict(averaging),
            "analyses": {analysis: dict(settings)},
        }
        try:
            rows, findings = _run(study, folder, table)
        except InputError as error:
            text = str(error).replace(f"{file}: ", "")
            for inner in (f"analyses.{analysis}.", "averaging.", ""):
                text = text.replace(f"{_NAME}: `studies.{_NAME}.{inner}", "`")
            raise InputError(_reworded(text.partition(" To leave it out")[0])) from None
    for finding in (row for row in findings if row["warning"]):
        where = ", ".join(filter(None, (finding.get("condition"), finding.get("channel"))))
        warnings.warn(f"{where}: {_reworded(finding['warning'])}".lstrip(": "), stacklevel=3)
    columns = {name: column.type for name, column in table.columns.items()}
    return typed([row | {"subject": None} for row in rows], columns)


def _reworded(text: str) -> str:
    for in_a_study, here in _REMEDIES.items():
        text = text.replace(in_a_study, here)
    return text


def _on_grid(waves: Any) -> Any:
    """Resample in place so that a sample lies at 0 s, which `shift_time` or `decimate` can undo.

    The steps would take the nearest sample for the stimulus, and every latency would be off.
    """
    times, sfreq_hz = waves.times.copy(), waves.info["sfreq"]
    step_s = round(times[0] * sfreq_hz) / sfreq_hz - times[0]
    if abs(step_s) * sfreq_hz < 0.01 or times.size <= _DEGREE:
        return waves

    def moved(x: Floats) -> Floats:
        spline = make_interp_spline(times, x, _DEGREE, axis=-1, check_finite=False)
        return np.asarray(spline(np.clip(times + step_s, times[0], times[-1])))

    loaded = waves.load_data() if isinstance(waves, mne.BaseEpochs) else waves
    return loaded.apply_function(moved, "eeg").shift_time(step_s)


def _saved(given: Any, folder: Path) -> tuple[Path, list[str], dict[str, str]]:
    """Write the good EEG channels. Return the file, their names, and each condition's marker."""
    items = list(given) if isinstance(given, Sequence) else [given]
    is_epochs = isinstance(given, mne.BaseEpochs)
    if not is_epochs and not (items and all(isinstance(item, mne.Evoked) for item in items)):
        raise InputError(f"MNE's Epochs or Evoked are needed, and this is {type(given).__name__}.")
    info = items[0].info
    for key, words in (("ch_names", "channels"), ("bads", "bad channels"), ("sfreq", "rates")):
        if any(item.info[key] != info[key] for item in items):
            raise InputError(f"the averages differ in their {words}. Measure each on its own.")
    channels = [info.ch_names[k] for k in mne.pick_types(info, eeg=True)]
    if not channels:
        raise InputError("there is no good EEG channel. Set the channels' type to 'eeg'.")
    with mne.use_log_level("error"):
        if is_epochs:
            epochs, file = given.copy().drop_bad(), folder / "given-epo.fif"
            if not len(epochs):
                raise InputError("all the epochs were dropped. See their `drop_log`.")
            held = {k: code for k, code in epochs.event_id.items() if code in epochs.events[:, 2]}
            markers = {name: f"event{code}" for name, code in held.items()}
            epochs.event_id = {markers[name]: code for name, code in held.items()}
            _on_grid(epochs).save(file, fmt="double")
            return file, channels, markers
        copies, file, markers = (
            [_on_grid(item.copy()) for item in items],
            folder / "given-ave.fif",
            {},
        )
        for k, evoked in enumerate(copies, 1):
            name = evoked.comment or "average"
            evoked.comment = markers[f"{name} #{k}" if name in markers else name] = f"event{k}"
        mne.write_evokeds(file, copies, on_mismatch="ignore")
        return file, channels, markers


def _run(study: Row, folder: Path, table: Table) -> tuple[list[Row], list[Row]]:
    config = {"results": str(folder), "studies": {_NAME: study}}
    at = replace(everywhere(load_project(config, _NAME)), name=_NAME, stem=_NAME)
    steps = [step for step in at.steps if step.scope == "subject"]
    Path(at.folder, "averages").mkdir(parents=True)
    for step in steps:
        Path(at.part(step)).parent.mkdir(parents=True, exist_ok=True)
        execute(step.of(at), at.part(step))
    parts = at.parts(*steps)
    return read_rows(parts, table.name), read_rows(parts, "findings")
