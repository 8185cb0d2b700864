"""Affected, fellow and control eyes in place of OD and OS.

A person counts once: two control eyes, or two affected ones, give their mean. The three levels
cross with nothing, since a control has no affected eye. So each two of them have their own model.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Ints
from evokelet.core.levels import eye_factor, eye_of, same_level
from evokelet.core.people import AFFECTED, CONTROL, FELLOW, STATUSES, Value, one_of, status_of
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.settings import STATUS


def averaged(
    measure: Measure, names: Mapping[tuple[str, str], str], unlike: Collection[tuple[str, str]] = ()
) -> Measure:
    """Rename each subject's cells, and average those that get one name. Others are left out.

    `unlike` has the subjects and new names for which one eye cannot stand for two.
    """
    table = measure.table
    own = [names.get(key) for key in zip(table["subject"], table["condition"], strict=True)]
    kept = np.flatnonzero([name is not None for name in own])
    rows = table.iloc[kept].assign(condition=[name for name in own if name is not None])
    keys = ["subject", *measure.cells]
    place = rows.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    merged = rows.drop_duplicates(keys).reset_index(drop=True)
    fewest = [
        1 + (key in unlike) for key in zip(merged["subject"], merged["condition"], strict=True)
    ]

    def means(values: Floats, at: Ints) -> Floats:
        has = np.isfinite(values)
        sums, counts = (np.bincount(at[has], w, len(merged)) for w in (values[has], None))
        return np.asarray(sums / np.where(counts >= fewest, counts, np.nan))

    def compared(labels: Ints) -> tuple[Floats, str]:
        among = np.isin(place, labels)
        values, note = measure.values_for(kept[among])
        return means(values, place[among])[labels], note

    columns = {measure.value: means(rows[measure.value].to_numpy(float), place)}
    if "absent" in rows:
        columns["absent"] = means(rows["absent"].to_numpy(float), place) == 1
    return replace(measure, table=merged[keys].assign(**columns), compared=compared)


@dataclass(frozen=True)
class Eyes:
    """A design's cells by status. A *stem* names a cell without its eye, such as `vep/post`."""

    design: Design

    @cached_property
    def _factors(self) -> list[str]:
        """The factors that status stands in for. The sheet may give the status itself."""
        within = self.design.within
        if self.design.affected:
            return list(filter(None, [eye_factor(within)]))
        levels = set(map(same_level, within.get(STATUS, {}).values()))
        is_given = CONTROL in levels and len(levels) > 1 and levels <= set(STATUSES)
        return list(filter(None, [STATUS, eye_factor(within)])) if is_given else []

    def _rest(self, cell: str) -> dict[str, str]:
        return {f: k for f, k in self.design.levels_of(cell).items() if f not in self._factors}

    @cached_property
    def stems(self) -> dict[str, str]:
        """The stem of each cell or difference that is of one eye."""
        return {cell: stem for cell, (_, stem) in self._named.items()}

    @cached_property
    def _named(self) -> dict[str, tuple[str, str]]:
        """Each such cell's condition and stem. A condition for each eye makes one of the two."""
        design, sets = self.design, dict[object, list[str]]()
        sides = design.within[self._factors[0]] if self._factors else {}
        single = [c for c, k in sides.items() if not design.affected or eye_of(k) in ("OD", "OS")]
        bases = {cell: design.bases.get(cell, cell.partition("/")[0]) for cell in single}
        eyes = Counter(base for base, _ in {(bases[cell], sides[cell]) for cell in single})
        for cell in single:
            kind = cell in design.differences, design.rates_hz.get(cell)
            own = bases[cell] if eyes[bases[cell]] > 1 else kind
            sets.setdefault((own, *self._rest(cell).items()), []).append(cell)
        found = {}
        for cells in sets.values():
            is_clear = len({tuple(design.levels_of(c).values()) for c in cells}) == len(cells)
            for cell in cells:
                base = " + ".join(dict.fromkeys(bases[c] for c in (cells if is_clear else [cell])))
                rest = [k for k in self._rest(cell).values() if f"/{k}/" in f"{cell}/"]
                found[cell] = base, "/".join([base, *rest])
        return found

    def status(self, subject: str, cell: str) -> str:
        """Return the status of a subject's eye in a cell, or nothing if that is not known."""
        if cell not in self.stems:
            return ""
        level = self.design.within[self._factors[0]][cell]
        if not self.design.affected:
            return same_level(level)
        return status_of(self.design.affected.get(subject), level)

    def differ_in_eye(self, one: str | None, other: str | None) -> bool:
        """Tell whether two cells are OD and OS, whose difference mixes the affected sides."""
        is_pair = one in self.stems and self.stems.get(one or "") == self.stems.get(other or "")
        return is_pair and bool(self.design.affected)

    def applies_to(self, measure: Measure) -> bool:
        """Tell whether any of a measure's cells is of one eye."""
        has_cells = bool(self.stems) and "condition" in measure.cells
        return has_cells and bool(measure.table["condition"].isin(self.stems).any())

    def pooled(self, measure: Measure) -> tuple[Measure, Design]:
        """Return each subject's mean of their eyes, with all other cells as they are."""
        names = {(s, cell): self.stems.get(cell, cell) for s, cell in _places(measure)}
        every = (*self.design.bases, *self.design.differences)
        sides, stems = self.design.affected, set(self.stems.values())
        lopsided = {s for (s, _), status in self._statuses(measure).items() if status == FELLOW}
        lopsided |= {subject for subject, side in sides.items() if side in ("OD", "OS")}
        pooled = averaged(measure, names, set(product(lopsided, stems)))
        return pooled, self._design({self.stems.get(c, c): c for c in every})

    def by_status(self, measure: Measure) -> Measure:
        """Return a measure in cells such as `vep/post/affected`."""
        statuses = self._statuses(measure)
        return averaged(measure, {k: f"{self.stems[k[1]]}/{s}" for k, s in statuses.items()})

    def with_scores(self, measure: Measure) -> Design:
        """Return the design, with its scores in the cells of `by_status`."""
        statuses, scores = self._statuses(measure), {}
        for name, score in self.design.scores.items():
            found: dict[str, dict[str, list[Value]]] = {}
            for (subject, cell), status in statuses.items() if score.by_cell else ():
                if (value := score.at(subject, cell)) is not None:
                    own = found.setdefault(subject, {})
                    own.setdefault(f"{self.stems[cell]}/{status}", []).append(value)
            by_cell = {s: {c: one_of(v) for c, v in own.items()} for s, own in found.items()}
            scores[name] = replace(score, by_cell=by_cell)
        return replace(self.design, scores=scores)

    def levels(self) -> dict[str, dict[str, str]]:
        """Return the levels of each cell of `by_status`."""
        return {
            f"{stem}/{status}": self._rest(cell) | {STATUS: status}
            for cell, stem in self.stems.items()
            for status in STATUSES
        }

    def contrasts(self, measure: Measure) -> Iterator[tuple[Measure, Design]]:
        """Yield affected against fellow eyes, and each against control eyes, if there are any."""
        statuses, stems = self._statuses(measure), self.stems
        having = {k: {s: k for (s, _), own in statuses.items() if own == k} for k in STATUSES}
        if both := [subject for subject in having[FELLOW] if subject in having[AFFECTED]]:
            pair = AFFECTED, FELLOW
            cells = {f"{stem}/{k}": cell for cell, stem in stems.items() for k in pair}
            design = self._design(cells, pair)
            within = design.within | {STATUS: {name: name.rpartition("/")[2] for name in cells}}
            between = self._crossed(dict.fromkeys(both, ""), {})
            yield (
                self.by_status(measure).only(subject=both),
                replace(design, within=within, between=between),
            )
        for status in (k for k in (AFFECTED, FELLOW) if having[k] and having[CONTROL]):
            pair, members = (status, CONTROL), having[status] | having[CONTROL]
            names = {
                key: stems[key[1]] for key, own in statuses.items() if own == members.get(key[0])
            }
            design = self._design({stem: cell for cell, stem in stems.items()}, pair)
            between = self._crossed(members, {STATUS: members})
            yield averaged(measure, names), replace(design, between=between)

    def _statuses(self, measure: Measure) -> dict[tuple[str, str], str]:
        return {key: status for key in _places(measure) if (status := self.status(*key))}

    def _design(self, cells: Mapping[str, str], eyes: tuple[str, ...] = ()) -> Design:
        """Return the design of new cells, each of which is like one of the old."""
        design, within = self.design, dict[str, dict[str, str]]()
        for name, old in cells.items():
            levels = self._rest(old) if old in self.stems else design.levels_of(old)
            for factor, level in levels.items():
                within.setdefault(factor, {})[name] = level
        plain = {name: old for name, old in cells.items() if old in design.bases}
        sides = design.within[self._factors[0]]  # a recording of both eyes gets its own model
        bases = {c: f"{b}/{sides[c]}" if c in sides else b for c, b in design.bases.items()}
        bases |= {cell: base for cell, (base, _) in self._named.items()}
        return replace(
            design,
            within=within,
            bases={name: bases[old] for name, old in plain.items()},
            rates_hz={name: design.rates_hz.get(old) for name, old in plain.items()},
            differences=tuple(name for name in cells if name not in plain),
            affected={},
            eyes=eyes,
        )

    def _crossed(
        self, members: Mapping[str, str], first: dict[str, dict[str, str]]
    ) -> dict[str, dict[str, str]]:
        """Add the factors between subjects whose every combination has two of these members."""
        found = dict(first)
        for factor, levels in self.design.between.items():
            tried = found | {factor: {s: k for s, k in levels.items() if s in members}}
            placed = [s for s in members if all(s in own for own in tried.values())]
            counts = Counter(tuple(own[s] for own in tried.values()) for s in placed)
            sizes = [len(set(own.values())) for own in tried.values()]
            if sizes[-1] > 1 and len(counts) == prod(sizes) and min(counts.values()) > 1:
                found = tried
        return found


def _places(measure: Measure) -> Iterator[tuple[str, str]]:
    pairs: pd.DataFrame = measure.table[["subject", "condition"]].drop_duplicates()
    return zip(pairs["subject"], pairs["condition"], strict=True)
