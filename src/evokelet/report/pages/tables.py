"""The tables of a report: a few rows as plain HTML, and all that fit for sorting and filtering."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evokelet.core.arrays import Ints, Row
from evokelet.core.wording import counted, listed
from evokelet.report.pages.packing import packed
from evokelet.report.versions.versions import Version

PLAIN_ROWS = 25
SAMPLE_ROWS = 500


@dataclass(frozen=True)
class PageTable:
    """A table's description in the data package, its file's lines, and their frame."""

    resource: Row
    lines: list[bytes]
    frame: pd.DataFrame

    @classmethod
    def of(cls, version: Version, name: str, frame: pd.DataFrame) -> "PageTable":
        resource = version.resources[name]
        lines = (version.folder / resource["path"]).read_bytes().split(b"\n")[1:-1]
        return cls(resource, lines, frame)

    @property
    def order(self) -> tuple[Ints, str]:
        """The rows as they are first shown, and the order's name if it is not the file's."""
        if "p_adjusted" in self.frame:
            return np.argsort(self.frame["p_adjusted"].to_numpy(), kind="stable"), "by adjusted p"
        if "warning" in self.frame:
            is_quiet = (self.frame["warning"] == "").to_numpy()
            return np.argsort(is_quiet, kind="stable"), "warnings first"
        return np.arange(len(self.frame)), ""

    def plain(self) -> Row:
        """Return what the page shows without scripts."""
        fields, (rows, order) = self.resource["schema"]["fields"], self.order
        cells = [
            [_shown(cell, field["type"]) for cell, field in zip(row, fields, strict=True)]
            for row in (self.lines[k].decode().split("\t") for k in rows[:PLAIN_ROWS])
        ]
        more = {"fields": fields, "cells": cells, "count": len(self.lines), "order": order}
        return self.resource | more

    def within(self, room: int, channels: Sequence[str]) -> Row:
        """Return as many rows as fit, and a note if some do not. Channels go from the last."""
        (order, name), total = self.order, len(self.lines)
        sample = self._packed(order[:SAMPLE_ROWS])
        if total <= SAMPLE_ROWS and len(sample) <= room:
            return {"data": sample, "note": ""}
        # A long table packs better than its start, so the first try is generous.
        most = int(1.3 * min(total, SAMPLE_ROWS) * room / len(sample))
        while True:
            rows, which = order[: max(most, PLAIN_ROWS)], f"the first{f', {name}' * bool(name)}"
            if len(rows) < total and not name:
                rows, which = self._whole_channels(len(rows), channels) or (rows, which)
            data = self._packed(rows)
            if len(data) <= room or len(rows) <= PLAIN_ROWS:
                break
            most = int(0.97 * len(rows) * room / len(data))
        note = (
            f"To stay small, this page holds {len(rows):,} of the {total:,} rows: {which}. "
            "Sorting and filtering see only these. The file has all."
        )
        return {"data": data, "note": note if len(rows) < total else ""}

    def _whole_channels(self, most: int, channels: Sequence[str]) -> tuple[Ints, str] | None:
        if "channel" not in self.frame:
            return None
        counts = self.frame["channel"].value_counts()
        names = [name for name in dict.fromkeys(["", *channels]) if name in counts]
        names = names[: int((counts[names].cumsum() <= most).sum())]
        if not (named := list(filter(None, names))):
            return None
        rows = np.flatnonzero(self.frame["channel"].isin(names))
        if len(named) > 8:
            named[7:] = [f"{counted(len(named) - 7, 'more channel')}"]
        return rows, f"those of {listed(named)}"

    def _packed(self, rows: Ints) -> str:
        return packed(b"\n".join([self.lines[k] for k in rows.tolist()]))


def _shown(cell: str, kind: str) -> str:
    """Write a cell of the file as `templates/tables.js` does."""
    if cell.startswith('"'):
        cell = cell[1:-1].replace('""', '"')
    if kind != "number" or not cell:
        return cell.removeprefix("'")
    value = float(cell)
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def tables_data(tables: Sequence[PageTable], room: int, channels: Sequence[str]) -> dict[str, Row]:
    """Share the room out evenly. What a short table leaves goes to the longer ones."""
    found: dict[str, Row] = {}
    for table in sorted(tables, key=lambda table: table.resource["bytes"]):
        made = table.within(max(room, 0) // (len(tables) - len(found)), channels)
        found[table.resource["name"]] = made
        room -= len(made["data"])
    return found
