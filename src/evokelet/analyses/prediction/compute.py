"""Predict one subject's responses to sequences that the fit has not seen."""

from dataclasses import dataclass

import numpy as np

from evokelet.analyses.prediction.models import (
    CrossValidation,
    ceilings,
    cross_validated,
    interval_classes,
)
from evokelet.analyses.prediction.sequences import bouts, sequences
from evokelet.analyses.prediction.settings import MODELS, Prediction
from evokelet.analyses.prediction.windows import FEWEST_FOLDS, Banded, marked
from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.errors import InputError
from evokelet.core.evoked import Limits
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials

SLACK_S = 0.006
"""How far a marker may stray, in repeats of one sequence. Frames of a screen are further apart."""

MOST_REGRESSORS = 2500
TOO_FEW = (
    "Nothing was predicted: there are not three clean sequences, or spans of one, to leave out "
    "in turn. Record more sequences or longer ones, or lower `averaging.settle_s`."
)
IN_PART = " Only sequences that are selected whole count."


@dataclass(frozen=True)
class Predicted:
    """Rows by model and channel, and for the figure: one average and the responses, by channel."""

    rows: list[Row]
    example: Floats
    responses: Floats
    labels: list[str]


def compute(
    trials: Trials, settings: Prediction, band_hz: tuple[float, float] = Limits.band_hz
) -> Result:
    """Predict each irregular condition that the subject has."""
    signal, averages, made = trials.signal, trials.evokeds, Result()
    if band_hz[1] >= signal.sfreq_hz / 2:
        raise InputError(f"sampling at {signal.sfreq_hz:g} Hz is too slow for `band_hz`. Lower it.")
    banded = Banded(trials, band_hz)
    for name, condition in trials.conditions.items():
        if not condition.deconvolve or name not in averages.lengths_s:
            continue
        ids = {"subject": averages.subject, "condition": name}
        found = predict(banded, name, settings.ridge)
        if found is None:
            text = TOO_FEW + IN_PART * any(not t.is_selected.all() for t in trials.shown(name))
            made.add_checks([warning("prediction", text)], condition=name)
            continue
        made.tables["prediction"] += [ids | row for row in found.rows]
        made.tables["shown"].append(
            ids | {"labels": found.labels, "sfreq_hz": signal.sfreq_hz / banded.step}
        )
        made.arrays |= {f"example/{name}": found.example, f"responses/{name}": found.responses}
    return made


def predict(banded: Banded, name: str, ridge: float) -> Predicted | None:
    """Cross-validate each model on one condition; None if too little of it is usable."""
    trials = banded.trials
    signal, condition = trials.signal, trials.conditions[name]
    trains = [marked(signal, t, condition.marker) for t in trials.shown(name)]
    chosen = np.concatenate([t.stimuli for t in trials.trains(name)])
    response = round(condition.length_s * signal.sfreq_hz)
    settle = max(trials.averaging.settle_s * signal.sfreq_hz, response)
    whole = [bout for bout in bouts(trains, response) if np.isin(bout.at, chosen).all()]
    shown = sequences(whole, settle, max(0.6, SLACK_S * signal.sfreq_hz))
    # A cycle shorter than the response is periodic flicker, which many responses fit alike.
    averages = banded.averages([s for s in shown if s.length >= response])
    if len({average.fold for average in averages}) < FEWEST_FOLDS:
        return None

    at, kinds = np.concatenate([t.at for t in trains]), np.concatenate([t.kinds for t in trains])
    intervals = np.concatenate([np.diff(t.at, prepend=-np.inf) for t in trains])
    classes = interval_classes(ties.nearest(np.minimum(intervals, response)))
    groups, lags = (0 * kinds, kinds, 3 * kinds + classes), -(-response // banded.step)
    if (count := lags * np.unique(groups[-1]).size) > MOST_REGRESSORS:
        raise InputError(
            f"predicting '{name}' takes {count:,} weights, and the limit is {MOST_REGRESSORS:,}. "
            "Set a shorter `epoch_s`, a lower `band_hz`, or fewer markers."
        )
    own = np.array([average.start for average in averages])
    order = np.argsort([average.fold for average in averages], kind="stable")
    shuffled = np.empty_like(own)
    shuffled[order] = np.roll(own[order], len(own) // 2)

    def fitted(pulses: Floats, starts: Ints) -> CrossValidation:
        def design(k: int) -> Floats:
            return banded.design(pulses, starts[k], len(averages[k].mean), lags)

        return cross_validated(averages, design, ridge)

    (ceiling, divisor), rows, fits = ceilings(averages), [], []
    sizes = {
        "sequences": len({average.sequence for average in averages}),
        "repeats": np.mean([average.count for average in averages]),
    }
    for model, group in zip(MODELS, groups, strict=True):
        pulses = banded.pulses(at, group)
        fits.append(fit := fitted(pulses, own))
        values = {"r2": fit.r2, "ceiling": ceiling, "share": fit.r2 / divisor}
        values["r2_shuffled"] = fitted(pulses, shuffled).r2
        rows += [
            {"channel": channel, "model": model} | {key: v[k] for key, v in values.items()} | sizes
            for k, channel in enumerate(signal.channels)
        ]
    labels = [condition.marker[k] for k in np.unique(kinds)]
    example = np.array([averages[0].mean.T, fits[-1].predicted[0].T], np.float32)
    responses = fits[1].responses.reshape(len(labels), lags, -1) / banded.step
    return Predicted(rows, example, responses.swapaxes(1, 2), labels)
