"""Frequency tagging of MNE's epochs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.tables import TAGGING
from evokelet.api.epochs import measured
from evokelet.core.conditions import Averaging
from evokelet.core.errors import InputError


def measure_tags(
    epochs: Any,
    tags_hz: float | Sequence[float],
    *,
    max_hz: float | None = Tagging.max_hz,
    noise_bins: tuple[int, int] = Tagging.noise_bins,
    settle_s: float = Averaging.settle_s,
    reject_uv: float | None = Averaging.reject_uv,
) -> pd.DataFrame:
    """Score each harmonic of some tags, and their intermodulation, as the workflow does.

    Parameters
    ----------
    epochs
        MNE's ``Epochs``, an ``Evoked`` or a list of them. Each epoch is one sequence, from 0 s to
        its end, so crop off any fade-out, and skip a fade-in with `settle_s`. Each event name, or
        each ``Evoked``, is a condition.
    tags_hz
        The tags, such as ``[6, 1.2]`` for an oddball in every fifth place of a 6 Hz stream.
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
    settings = {"max_hz": max_hz, "noise_bins": noise_bins}
    averaging = {"settle_s": settle_s, "reject_uv": reject_uv}
    rows = measured(epochs, TAGGING, {"tags_hz": tags}, "tagging", settings, averaging)
    if rows.empty:
        raise InputError(
            "no sequence could be scored: the epochs are too short to tell the tags apart, or are "
            "mostly artefact. The warnings say which. Give longer epochs, or raise `reject_uv`."
        )
    return rows
