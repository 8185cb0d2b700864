"""What to do about a warning or an error, in the words of a config."""

import json
from collections.abc import Iterable

from evokelet.core.errors import InputError, MissingDataError, Remedy, advised

WORDS = {
    "bad_channel": "`exclude` a bad channel",
    "baseline_ms": "set one inside them, or null for none",
    "before_s": "get more with `averaging.before_s`",
    "bridged": "if those matter, `exclude` these channels",
    "cleaning": "have `cleaning` repair bad channels and blinks",
    "clipped": "check that `reject_uv` removes their epochs",
    "continuous": "give the continuous recording",
    "corrections": "if so, give the true latency or `none` in `corrections`",
    "deconvolve": "if that is by design, set `deconvolve`",
    "drift": "set `highpass_hz`, such as 0.1",
    "epoch_s": "set a shorter `epoch_s`",
    "epochs": "lower `averaging.epochs` (null takes all)",
    "exclude": "consider `exclude`",
    "filters": "to keep it, remove `notch_hz` or lower `highpass_hz`",
    "flicker": "give `rate_hz` for a steady flicker, or set `deconvolve` for an irregular one",
    "highpass_hz": "set `highpass_hz: {}` to take a line out of each",
    "intermodulation_order": "lower `intermodulation_order`",
    "irregular": "remove `rate_hz` if the intervals vary by design",
    "longer_epoch_s": "set a longer `epoch_s`",
    "marker": "correct `marker`, or give an `events` file in the sheet",
    "marker_delay_ms": "check `marker_delay_ms`, and the spans that the file marks as bad",
    "marker_gap_ms": "set `reading.marker_gap_ms` if one stimulus gives several markers",
    "markers": "if they are the same stimulus, list them in its `marker` too",
    "noise_bins": "record longer sequences, or widen `noise_bins`",
    "notch_hz": "set `notch_hz: {}`",
    "polarity": "a `derived` channel with the weight -1 turns it back",
    "rate": "correct `{}`",
    "reject_uv": "raise `averaging.reject_uv`",
    "train_s": "add `train_s` if one marker starts a whole train",
    "unit": "check the electrode and `unit`",
    "windows_ms": "set `windows_ms` to fit the epoch",
}


def of_warning(text: str, remedies: Iterable[Remedy]) -> str:
    """Return a warning with its remedies."""
    return advised(text, remedies, WORDS)


def of_error(error: InputError) -> str:
    """Return an error with its remedies, and with the line that leaves out what is missing."""
    text = of_warning(str(error), error.remedies)
    if not isinstance(error, MissingDataError) or error.exclusion is None:
        return text
    cells = error.exclusion | {"reason": "missing"}
    entry = ", ".join(f"{k}: {json.dumps(v, ensure_ascii=False)}" for k, v in cells.items())
    general = "\nOr set `averaging.skip_missing: true`, for all such cases." * (len(cells) > 2)
    return f"{text} To leave it out, add this line to `exclude`:\n  - {{{entry}}}{general}"
