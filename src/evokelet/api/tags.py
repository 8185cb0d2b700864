"""Frequency tagging of MNE's recordings, epochs and averages."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.tagging import checks
from evokelet.analyses.tagging import compute as tagging
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.tables import TAGGING
from evokelet.api.inputs import EventId
from evokelet.api.measuring import measured, refuse, settings_of
from evokelet.api.selecting import chosen
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError
from evokelet.study.settings import Study


def measure_tags(
    epochs: Any,
    tags_hz: float | Sequence[float],
    *,
    events: Any = None,
    event_id: EventId = None,
    where: str | None = None,
    train_s: float | None = None,
    max_hz: float | None = Tagging.max_hz,
    noise_bins: tuple[int, int] = Tagging.noise_bins,
    settle_s: float = Averaging.settle_s,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Score each harmonic of some tags, and their intermodulation, as the workflow does.

    Parameters
    ----------
    epochs
        As for `measure_peaks`. Each epoch is one sequence, from 0 s to its end, so crop off any
        fade-out, and skip a fade-in with `settle_s`.
    tags_hz
        The tags, such as ``[6, 1.2]`` for an oddball in every fifth place of a 6 Hz stream.
    events, event_id, where, train_s
        As for `measure_steady_state`. A train is a sequence.
    max_hz, noise_bins, settle_s, reject_uv
        As the settings of `tagging` and `averaging`.

    Returns
    -------
    The table `tagging`: a row for each condition, good EEG channel and term, with `subject` empty.
    `corrected_uv` is too low by up to the noise's mean, which the field subtracts in full.
    What a study would list in `quality` comes as warnings.
    """
    tags = np.atleast_1d(np.asarray(tags_hz, object)).tolist()
    if tags_hz is None or not tags:
        raise InputError("`tags_hz` is empty. Give the tags in Hz, such as [6, 1.2].")
    condition = settings_of(Condition, tags_hz=tags, train_s=train_s)
    averaging = settings_of(Averaging, settle_s=settle_s, reject_uv=reject_uv)
    settings = settings_of(Tagging, max_hz=max_hz, noise_bins=noise_bins)
    # A call's words for the places in a study.
    named = {"conditions.given": "the stimulus", "analyses.tagging.noise_bins": "`noise_bins`"}
    study = Study(conditions={"given": condition}, averaging=averaging)
    refuse(f"{named.get(path, path)} {text}" for path, text in checks.problems(settings, study))
    compute = partial(tagging.compute, settings=settings)
    rows = measured(chosen(epochs, where), events, event_id, condition, averaging, compute, TAGGING)
    if rows.empty:
        raise InputError(
            "no sequence could be scored: the epochs are too short to tell the tags apart, or are "
            "mostly artefact. The warnings say which. Give longer epochs, or raise `reject_uv`."
        )
    return rows
