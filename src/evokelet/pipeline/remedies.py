"""What to do about a warning or an error, in the words of a config."""

import json
from collections.abc import Iterable

from evokelet.core.errors import InputError, MissingDataError, Remedy, advised

WORDS = {
    "bad_channel": "`exclude` a bad channel",
    "epoch_s": "set a shorter `epoch_s`",
    "epochs": "lower `averaging.epochs` (null takes all)",
    "reject_uv": "raise `averaging.reject_uv`",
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
