"""Printing text, and what a finished run says: its warnings, its findings and its report."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.text import Text

from evokelet.io.storage.results import read_result
from evokelet.pipeline.runner import Whereabouts, shortest
from evokelet.report.versions.tsv import read_tsv

MOST_LINES = 8
"""Of warnings, and of findings. Several studies share them."""


def say(console: Console, text: str, lead: str = "", style: str = "") -> None:
    """Print text as it is, wrapped under its lead on a terminal. A name is never markup."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    if lead and console.is_terminal:
        width = max(20, min(console.width, 100) - len(lead))
        lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
        text = f"\n{' ' * len(lead)}".join(lines)
    console.print(Text.assemble((lead, style), (text, "" if lead else style)), soft_wrap=True)


def show_results(console: Console, where: Whereabouts) -> None:
    """Print the start of each study's warnings and findings, and the page to open."""
    most = max(2, MOST_LINES // len(where.studies))
    for name, folder in where.studies.items():
        for study in read_result(folder).rows("summary") if folder.is_dir() else ():
            count = f", n = {study['subjects']}" if study["subjects"] else ""
            say(console, f"\n{name} ({study['evidence']}{count})", style="bold")
            warnings = [
                f"{warning['text']} ({warning['where']})" if warning["where"] else warning["text"]
                for warning in study["warnings"]
            ]
            _some(console, warnings, most, "warnings", "  ! ", "yellow")
            _some(console, study["findings"], most, "findings", "  - ", "")
    console.print()
    if tally := _verdicts(where.results / "claims.tsv"):
        say(console, tally)
    first, *others = where.studies
    page = where.results / ("index.html" if others else f"{first}/report.html")
    say(console, f"Report: {shortest(page)}", style="bold")


def _some(
    console: Console, texts: Sequence[str], most: int, kind: str, lead: str, style: str
) -> None:
    shown = texts if len(texts) <= most + 1 else texts[:most]
    for text in shown:
        say(console, text, lead, style)
    if rest := len(texts) - len(shown):
        say(console, f"{' ' * len(lead)}and {rest} more {kind} in the report", style="dim")


def _verdicts(claims: Path) -> str:
    rows = read_tsv(claims) if claims.is_file() else []
    tally = Counter(row["verdict"] for row in rows)
    if tally.total() == tally["not run"]:
        return ""
    counts = ", ".join(f"{n} {verdict}" for verdict, n in tally.most_common())
    text = f"The papers' claims: {counts.replace('holds', 'hold').replace('does', 'do')}."
    nulls = [row["without_response"] for row in rows if row["verdict"] == "holds"]
    more = f" Of those that hold, {nulls.count('does not hold')} need the response to do so."
    return text + more * bool(nulls)
