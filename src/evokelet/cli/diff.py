"""`evokelet diff`: what differs between two result versions."""

import argparse
import sys
import warnings
from pathlib import Path

from evokelet.report.versions.compare import differences
from evokelet.report.versions.versions import open_version


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    for name in ("old", "new"):
        text = "a folder under results/STUDY/versions, or results/STUDY itself"
        parser.add_argument(name, type=Path, metavar=name.upper(), help=text)
    parser.add_argument("--all", action="store_true", help="list every number that moved")


def main(args: argparse.Namespace) -> int:
    """Print the differences."""
    with warnings.catch_warnings(record=True) as said:
        lines = differences(open_version(args.old), open_version(args.new), None if args.all else 5)
    for warning in said:
        print(f"Warning: {warning.message}", file=sys.stderr)
    print("\n".join(lines) or "The two versions have the same settings, inputs and numbers.")
    return 0
