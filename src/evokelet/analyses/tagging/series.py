"""Which conditions differ in rate alone, and so give an apparent latency."""

from collections.abc import Mapping
from dataclasses import dataclass

from evokelet.core.conditions import Condition

FEWEST_RATES = 3


@dataclass(frozen=True)
class Series:
    """Cells of one tag each that share these `levels`, and each one's rate."""

    levels: dict[str, str]
    rates_hz: dict[str, float]

    @property
    def name(self) -> str:
        """Its name as a row's condition: `rates`, or `rates/pre`."""
        return "/".join(["rates", *self.levels.values()])


def series_of(cells: Mapping[str, Condition]) -> list[Series]:
    """Return the series with enough rates. A factor that only names the rate splits none."""
    single = {k: c for k, c in cells.items() if c.is_steady and len(c.all_tags_hz) == 1}
    by_level: dict[tuple[str, str], set[float]] = {}
    for cell in single.values():
        for item in cell.factors.items():
            by_level.setdefault(item, set()).update(cell.all_tags_hz)
    splitting = {factor for (factor, _), rates_hz in by_level.items() if len(rates_hz) > 1}
    found: dict[frozenset[tuple[str, str]], Series] = {}
    for name, cell in single.items():
        levels = {factor: level for factor, level in cell.factors.items() if factor in splitting}
        series = found.setdefault(frozenset(levels.items()), Series(levels, {}))
        series.rates_hz[name] = cell.all_tags_hz[0]
    return [s for s in found.values() if len(set(s.rates_hz.values())) >= FEWEST_RATES]
