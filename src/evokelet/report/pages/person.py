"""A page for one person, which prints on one sheet and holds nobody else's data."""

import math
from collections.abc import Iterator, Sequence

from evokelet.core.arrays import Row
from evokelet.core.wording import listed
from evokelet.report.pages import person_values, svg
from evokelet.report.pages.pages import render
from evokelet.stats.design import Design

WIDTH, HEIGHT = 700, 940
"""What both A4 and US Letter hold within their margins, in CSS pixels."""

LINE, LETTERS = 17, 120
MOST_WARNINGS = 6


def person_page(
    about: Row, panels: Sequence[svg.Panel], values: Sequence[Row], checks: Sequence[Row]
) -> str:
    """Return the page. `about` has the subject, their facts, the study and its version."""
    table, quality = person_values.table(values), list(_quality(checks))
    columns = 2 if len(panels) <= 6 else 4
    rows = max(math.ceil(len(panels) / columns), 1)
    lines = sum(len(own) + 1.3 for own in table["sections"].values())
    lines += sum(math.ceil(len(text) / LETTERS) for text in (*table["notes"], *quality))
    rest = 290 + LINE * lines + rows * LINE
    height = int(min(max((HEIGHT - rest) / rows, 100), 230))
    range_uv = svg.shared_range(panels)
    return render(
        "person.html",
        **about,
        panels=[svg.drawn(panel, range_uv, WIDTH // columns, height) for panel in panels],
        columns=columns,
        table=table,
        quality=quality,
        scale=round(min(1, HEIGHT / (rest + rows * height)), 2),
    )


def facts(subject: str, cells: Sequence[str], design: Design) -> Iterator[str]:
    """Yield what the design knows of a person. A number that changes is given as its range."""
    levels = {"group": design.groups} | dict(design.between)
    yield from (f"{factor}: {own[subject]}" for factor, own in levels.items() if subject in own)
    for name, variable in (design.covariates | design.scores).items():
        known = sorted({x for cell in cells if (x := variable.at(subject, cell)) is not None})
        ends = (x if isinstance(x, str) else f"{x:g}" for x in (*known[:1], *known[1:][-1:]))
        yield from [f"{name}: {' to '.join(ends)}"] * bool(known)
    if side := design.affected.get(subject):
        yield f"affected: {side}"


def _quality(checks: Sequence[Row]) -> Iterator[str]:
    """Say what warned, what passed, and what could not be checked."""
    warned: dict[str, dict[str, None]] = {}
    for row in (row for row in checks if row["warning"]):
        is_other = row["check"] == "duplicate"  # its text may name another person
        text = "A recording is in the study twice." if is_other else row["warning"]
        warned.setdefault(text, {})[row["condition"] or row["file"]] = None
    for text, where in list(warned.items())[:MOST_WARNINGS]:
        yield f"⚠ {text}" + f" ({', '.join(filter(None, where))})" * any(where)
    if len(warned) > MOST_WARNINGS:
        yield f"⚠ And {len(warned) - MOST_WARNINGS} more warnings, in the study's report."
    names = dict.fromkeys(row["check"] for row in checks)
    failed = {row["check"] for row in checks if row["warning"]}
    made = {row["check"] for row in checks if not math.isnan(row["value"])}
    if passed := [name for name in names if name in made - failed]:
        yield f"No warning from these checks: {listed(passed)}."
    if unmade := [name for name in names if name not in made | failed]:
        yield f"These could not be made: {listed(unmade)}."
