"""The planned outcome: which tests it names, and what it names in vain."""

import re
from collections.abc import Collection, Iterator, Mapping

from evokelet.core.arrays import Row
from evokelet.core.errors import did_you_mean, first_few
from evokelet.core.labels import same_channel
from evokelet.study.settings import Primary

MOST_NAMED = 12


def factors_of(effect: str) -> list[str]:
    """Read `eye × group`, or the same with x, * or a colon."""
    return re.split(r"\s*[×*:]\s*|\s+[xX]\s+", effect.strip())


def is_measured(primary: Primary, row: Row, conditions: Collection[str]) -> bool:
    """Tell whether a row of `summary`, `effects` or `tests` measures the primary outcome."""
    within = {part.removesuffix(".0") for part in row["within"].split(", ")}
    wanted = {"component": primary.component, "harmonic": primary.harmonic}
    return (
        primary.table in (None, row.get("table"))
        and row["measure"] in (primary.measures or [row["measure"]])
        and (primary.channel is None or same_channel(primary.channel, row["channel"]))
        and (primary.condition is None or primary.condition in conditions)
        and all(f"{key}={value}" in within for key, value in wanted.items() if value)
    )


def is_effect(primary: Primary, factors: Collection[str]) -> bool:
    """Tell whether the effect of these factors is one that was planned."""
    return primary.effect is None or {f.casefold() for f in factors_of(primary.effect)} == {
        f.casefold() for f in factors
    }


def unknown(key: str, names: Collection[str | None], known: Collection[str]) -> Iterator[str]:
    """Say of each name that is not known what was perhaps meant, and what there is."""
    for name in (name for name in names if name is not None and name not in known):
        there = f"It has {first_few(list(known), MOST_NAMED)}." if known else "Remove it."
        hint = did_you_mean(name, known)
        yield f"has '{name}', which is no {key} that this study tests.{hint} {there}"


def unmeasured(primary: Primary, summary: list[Row], bases: Mapping[str, str]) -> str:
    """Say why no row of the summary is of the primary outcome, if none is."""

    def base(row: Row) -> str:
        return bases.get(row["condition"], str(row["condition"]).partition("/")[0])

    if any(is_measured(primary, row, [base(row)]) for row in summary):
        return ""
    channels = dict.fromkeys(row["channel"] for row in summary if row["channel"])
    if primary.channel and not any(same_channel(primary.channel, name) for name in channels):
        return f"`design.primary.channel` {next(unknown('channel', [primary.channel], channels))}"
    return (
        "`design.primary` names nothing that was measured: no row of the summary fits all its "
        "keys at once. Remove or correct one of them."
    )
