"""The tests on complex amplitudes that a study's design calls for.

Phases compare only at one frequency, so each frequency's conditions are tested apart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from evokelet.core.arrays import Bools, Complexes, Row
from evokelet.stats.complex import are_circular, condition_index, linear_test, mahalanobis_d
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, models
from evokelet.stats.notes import joined

SAME_RATE = 0.003
"""Clocks put one stimulus's frequency this far apart, at most, as a share."""

_MEAN, _DIFFERENCE = np.ones((1, 1)), np.array([[1.0], [-1.0]])


@dataclass(frozen=True)
class ComplexDesign:
    """Subjects and cells, with the models and the pairs of cells that the design gives them."""

    subjects: list[str]
    cells: list[str]
    design: Design

    @cached_property
    def between(self) -> dict[str, dict[str, str]]:
        """The factors between subjects. A sheet's groups are one, if the design has none."""
        return self.design.between or ({"group": self.design.groups} if self.design.groups else {})

    @cached_property
    def models(self) -> list[Model]:
        """Those that say more than a test of two cells, or of two groups, does."""
        design = replace(self.design, between=self.between)
        found = models(design, self.cells, self.subjects, is_joined=True)
        return [m for m in found if len(m.within.combinations) * len(m.between.combinations) > 2]

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The positions of the cells to compare."""
        wanted = self.design.pairs
        wanted = list(combinations(self.design.bases, 2)) if wanted is None else wanted
        at = {cell: k for k, cell in enumerate(self.cells)}
        return [(at[a], at[b]) for a, b in wanted if a in at and b in at]

    @cached_property
    def sides(self) -> list[tuple[str, str, str, Bools, Bools]]:
        """Each factor between subjects and two of its levels, with their subjects marked."""
        found = []
        for factor, levels in self.between.items():
            own = np.array([levels.get(subject, "") for subject in self.subjects])
            pairs = combinations(dict.fromkeys(levels.values()), 2)
            found += [(factor, a, b, own == a, own == b) for a, b in pairs]
        return found

    def tests(self, z: Complexes) -> Iterator[Row]:
        """Yield the tests of subjects × cells, with NaN for what is missing.

        A row's `family` is its kind, and `comparison` what it compares.
        """
        known = np.isfinite(z)
        indices = [condition_index(own[has]) for own, has in zip(z.T, known.T, strict=True)]
        for cell, row in zip(self.cells, indices, strict=True):
            yield {"family": "circularity", "comparison": cell, "condition": cell} | row
        # One choice of test for all the conditions; a difference wave has its own.
        is_wave = [cell not in self.design.bases for cell in self.cells]
        is_circular = are_circular(
            [r for r, wave in zip(indices, is_wave, strict=True) if not wave]
        )
        for k, cell in enumerate(self.cells):
            own = z[known[:, k], k]
            row = _paired(own, None, are_circular([indices[k]]) if is_wave[k] else is_circular)
            yield {
                "family": "against zero",
                "comparison": f"{cell} against zero",
                "condition": cell,
            } | row
        for model in self.models:
            yield from self._effects(model, z)
        for a, b in self.pairs:
            both = known[:, a] & known[:, b]
            row = _paired(z[both, a], z[both, b], is_circular)
            yield _of_two("between conditions", self.cells[a], self.cells[b]) | row
        for factor, first, second, one, other in self.sides:
            family = (
                "between groups" if factor.casefold() == "group" else f"between levels of {factor}"
            )
            for cell, own, has in zip(self.cells, z.T, known.T, strict=True):
                row = _of_two(family, first, second) | _independent(
                    own[one & has], own[other & has]
                )
                yield row | {"comparison": f"{row['comparison']} in {cell}", "condition": cell}

    def _effects(self, model: Model, z: Complexes) -> Iterator[Row]:
        """Test a model's effects on the subjects who have all its cells."""
        people = [self.subjects.index(subject) for subject in model.subjects]
        values = np.full((len(people), len(model.within.combinations)), np.nan, complex)
        values[:, list(model.cells.values())] = z[
            np.ix_(people, [self.cells.index(c) for c in model.cells])
        ]
        has, members = (
            np.isfinite(values),
            np.eye(len(model.between.combinations), dtype=int)[model.groups],
        )
        fault, is_whole = model.fault(members.T @ has), has.all(axis=1)
        values, groups = values[is_whole], model.groups[is_whole]
        samples = (own for group in np.unique(groups) for own in values[groups == group].T)
        is_circular = are_circular([condition_index(own) for own in samples])
        lost = int(
            np.isfinite(z[:, [self.cells.index(c) for c in model.cells]]).any(axis=1).sum()
        ) - len(values)
        for effect in model.effects:
            row: Row = {"test": "ANOVA²circ", "n": len(values), "note": fault}
            if not fault:
                scores = values @ model.within.contrasts(effect.within)
                row = linear_test(
                    scores, groups, model.between.contrasts(effect.between), is_circular
                )
                left_out = f"left out for a missing cell or level: {lost}" * bool(lost)
                row["note"] = joined(row.get("note"), left_out)
            yield {
                "family": f"effect of {effect.name}",
                "comparison": self._name(model, effect),
            } | row

    def _name(self, model: Model, effect: Effect) -> str:
        return effect.name + f" in {' + '.join(model.conditions)}" * (len(self.models) > 1)


def _of_two(family: str, first: str, second: str) -> Row:
    return {
        "family": family,
        "comparison": f"{first} against {second}",
        "first": first,
        "second": second,
    }


def _paired(one: Complexes, other: Complexes | None, is_circular: bool) -> Row:
    scores = one if other is None else one - other
    row = linear_test(scores[:, None], np.zeros(one.size, int), _MEAN, is_circular)
    return row | ({"effect": mahalanobis_d(one, other)} if "p" in row else {})


def _independent(one: Complexes, other: Complexes) -> Row:
    is_circular = are_circular([condition_index(one), condition_index(other)])
    groups = np.repeat([0, 1], [one.size, other.size])
    row = linear_test(np.r_[one, other][:, None], groups, _DIFFERENCE, is_circular)
    return row | ({"effect": mahalanobis_d(one, other)} if "p" in row else {})


def complex_tests(table: pd.DataFrame, key: str, name: str, design: Design) -> Iterator[Row]:
    """Yield rows of `tests` for a table of amplitudes and phases, at each channel and `key`."""
    turn = np.exp(1j * np.radians(table["phase_deg"].to_numpy(float)))
    z = table["amplitude_uv"].to_numpy(float) * turn
    person, subjects = pd.factorize(table["subject"])
    channel, channels = pd.factorize(table["channel"])
    for value, at in table.groupby(key, sort=False).indices.items():
        rows = table.iloc[at]
        for cells in _by_frequency(rows.groupby("condition", sort=False)["frequency_hz"].median()):
            column = pd.Index(cells).get_indexer(pd.Index(rows["condition"]))
            own, column = np.asarray(at)[column >= 0], column[column >= 0]
            wide = np.full((len(channels), len(subjects), len(cells)), np.nan, complex)
            wide[channel[own], person[own], column] = z[own]
            layout, within = ComplexDesign(list(subjects), cells, design), f"{key}={value}"
            where = "" if len(cells) == rows["condition"].nunique() else f", {cells[0]}'s rate"
            for label, values in zip(channels, wide, strict=True):
                for row in layout.tests(values):
                    place = f"{label}, {within}{where * row['family'].startswith('effect')}"
                    yield row | {
                        "family": f"{name} complex amplitude: {row['family']}",
                        "comparison": f"complex: {row['comparison']} ({place})",
                        "measure": "complex amplitude",
                        "channel": label,
                        "within": within,
                    }


def _by_frequency(hz: "pd.Series[float]") -> Sequence[list[str]]:
    found: dict[float, list[str]] = {}
    for cell, own in hz.items():
        same = next((other for other in found if abs(own / other - 1) < SAME_RATE), own)
        found.setdefault(same, []).append(str(cell))
    return list(found.values())
