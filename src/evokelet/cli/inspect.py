"""`evokelet inspect`: what a recording holds, as ingest sees it."""

import argparse
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from evokelet.cli.reading import add_reading_options, reading_from, with_option
from evokelet.core.errors import InputError, first_few
from evokelet.io.companions import marker_file_beside
from evokelet.io.describe import describe

MOST_MARKERS = 40
MOST_LISTED = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("file", type=Path, metavar="FILE", help="the recording")
    parser.add_argument("--json", action="store_true", help="print JSON, for a program to read")
    parser.add_argument("--events", type=Path, metavar="FILE", help="a separate marker file")
    add_reading_options(parser)


def main(args: argparse.Namespace) -> int:
    """Print the description."""
    reading = reading_from(args)
    try:
        facts = describe(args.file, reading, args.events)
    except InputError as error:
        raise InputError(with_option(str(error))) from None
    if not args.events and (beside := marker_file_beside(args.file)):
        facts["notes"].append(
            f"'{beside.name}' lies beside it and was not read. Name it with --events, or in the "
            "sheet's `events` column."
        )
    print(json.dumps(facts, indent=2) if args.json else "\n".join(_lines(facts)))
    return 0


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    sfreq_hz, samples, segments = facts["sfreq_hz"], facts["samples"], len(facts["segments"])
    detail = f", in {segments} gapless segments" if segments > 1 else ""
    if facts["form"] != "continuous":
        detail += f", of ready-made {facts['form']}"
    yield facts["file"]
    yield f"{samples:,} samples at {sfreq_hz:g} Hz ({samples / sfreq_hz:,.1f} s){detail}\n"
    channels = [
        [
            str(k),
            channel["label"],
            channel["name"],
            "" if channel["sd_uv"] is None else f"{channel['sd_uv']:,.1f}",
            _remarks(channel, sfreq_hz),
        ]
        for k, channel in enumerate(facts["channels"], start=1)
    ]
    yield from table(["#", "Label", "Name", "SD (µV)", ""], channels, "><<><")
    if not facts["markers"]:
        yield "\nNo markers. Name their channel with --marker-channel, or their file with --events."
    for key, first, last in (("markers", "Marker", "Runs"), ("aliases", "Other name", "Of")):
        if rows := _marker_rows(facts[key]):
            yield ""
            yield from table([first, "Count", "First (s)", last], rows, "<>><")
        if len(facts[key]) > MOST_MARKERS:
            yield f"and {len(facts[key]) - MOST_MARKERS} rarer ones, which --json lists"
    if facts["unit_doubt"]:
        yield f"\nWarning: {with_option(facts['unit_doubt'])}"
    yield from (f"\nNote: {with_option(note)}" for note in facts["notes"])


def _marker_rows(markers: dict[str, Any]) -> list[list[str]]:
    commonest = sorted(markers.items(), key=lambda item: -item[1]["count"])
    return [
        [
            label,
            f"{marker['count']:,}",
            f"{marker['first_s']:.3f}",
            first_few(marker["of"], MOST_LISTED) if "of" in marker else _rates(marker["runs"]),
        ]
        for label, marker in commonest[:MOST_MARKERS]
    ]


def _remarks(channel: dict[str, Any], sfreq_hz: float) -> str:
    remarks = [
        {"signal": "", "trigger": "carries markers"}.get(channel["role"], "not used as EEG"),
        f"{channel['sfreq_hz']:g} Hz" if channel["sfreq_hz"] != sfreq_hz else "",
        "marked bad" if channel["bad"] else "",
        f"bad spans: {len(channel['bad_spans_s'])}" if channel["bad_spans_s"] else "",
    ]
    return ", ".join(filter(None, remarks))


def _rates(runs: list[dict[str, Any]]) -> str:
    counts: dict[str, int] = {}
    for run in runs:
        rate = f"{run['rate_hz']:.3g}"
        counts[rate] = counts.get(rate, 0) + run["count"]
    return first_few([f"{count} at {rate} Hz" for rate, count in counts.items()], MOST_LISTED)


def table(head: list[str], rows: Sequence[list[str]], sides: str) -> Iterator[str]:
    """Yield the lines of a table. `sides` has < or > for each column."""
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    for row in (head, *rows):
        cells = zip(row, sides, widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()
