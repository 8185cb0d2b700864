"""A call's `where`, on the metadata of MNE's epochs."""

import warnings
from typing import Any

import mne

from evokelet.core.errors import InputError
from evokelet.core.where.judging import holds, slips, unknown_columns, value_of, why_empty
from evokelet.core.where.parsing import parse


def chosen(epochs: Any, where: str | None) -> Any:
    """Return a copy of the epochs that `where` selects; with none, what was given."""
    if where is None:
        return epochs
    if not isinstance(where, str):
        raise InputError('`where` is text, such as "rt_ms < 400". For a mask, give `epochs[mask]`.')
    if not isinstance(epochs, mne.BaseEpochs) or epochs.metadata is None:
        raise InputError("`where` selects by metadata. Give MNE's Epochs, with `metadata` set.")
    held = {str(name): cells for name, cells in epochs.metadata.items()}
    try:
        if fault := unknown_columns(clause := parse(where), held):
            raise InputError(fault)
        columns = {name: list(map(value_of, held[name].tolist())) for name in clause.columns}
        if not (marks := holds(clause, columns)).any():
            raise InputError(f"selects no epoch: {why_empty(clause, columns)}")
    except InputError as error:
        raise InputError(f"`where` {error}") from None
    codes, texts = epochs.events[:, 2], list(slips(clause, columns))
    for name, code in epochs.event_id.items():
        if code in codes and code not in codes[marks]:
            texts.append(f"{name}: `where` selects none of its epochs, so it has no rows.")
    for text in texts:
        warnings.warn(text, stacklevel=3)
    return epochs[marks]
