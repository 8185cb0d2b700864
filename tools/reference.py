"""Refresh results/reference from a run, or compare a run with it.

    python tools/reference.py refresh RESULTS REFERENCE
    python tools/reference.py compare RESULTS REFERENCE

A reference holds the run's claims and each study's summary tables. Numbers must agree within the
tolerances below. Text that quotes rounded numbers, such as "0.38 ± 0.06", may differ in each
number's last digit; all other text, and so every verdict, must be the same.
"""

import argparse
import re
import shutil
import sys
from pathlib import Path

from evokelet.pipeline.catalog import TABLES
from evokelet.report.versions.compare import row_changes
from evokelet.report.versions.tsv import read_tsv

RELATIVE, ABSOLUTE = 0.01, 0.001
README_FIGURES = ("formation/figures/rounding.png", "formation/figures/scalogram.png")
_DECIMAL = re.compile(r"(-?\d+\.\d+)")


def kept_tables(results: Path) -> dict[str, Path]:
    """Return the tables that a reference keeps, by their place in it."""
    found = {"claims.tsv": results / "claims.tsv"}
    studies = {row["study"] for row in read_tsv(found["claims.tsv"]) if row["study"]}
    for study in sorted(studies):
        for name, table in TABLES.items():
            path = results / study / "tables" / f"{name}.tsv"
            if table.is_summary and name != "claims" and path.is_file():
                found[f"{study}/{path.name}"] = path
    return found


def refresh(results: Path, reference: Path) -> None:
    """Replace the reference's tables and figures."""
    figures = {Path(name).name: results / name for name in README_FIGURES}
    files = kept_tables(results) | {name: path for name, path in figures.items() if path.is_file()}
    for old in [*reference.glob("**/*.tsv"), *reference.glob("*.png")]:
        old.unlink()
    for name, path in files.items():
        (reference / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, reference / name)


def compare(results: Path, reference: Path) -> list[str]:
    """Return a line for each difference beyond the tolerances."""
    tables = kept_tables(results)
    stored = {path.relative_to(reference).as_posix() for path in reference.glob("**/*.tsv")}
    lines = [f"{name}: in only one of the two" for name in sorted(stored ^ set(tables))]
    for name in sorted(stored & set(tables)):
        table = TABLES[Path(name).stem]
        old, new = read_tsv(reference / name), read_tsv(tables[name])
        for was, now in zip(old, new, strict=False):
            for column in (c for c in was.keys() & now.keys() if table.columns[c].type == "string"):
                if column not in table.key_names and _reads_alike(was[column], now[column]):
                    now[column] = was[column]
        changes = row_changes(old, new, table.key_names, RELATIVE, ABSOLUTE)
        lines += [f"{name}: {line}" for some in changes.values() for line in some]
    return lines


def _reads_alike(one: str, other: str) -> bool:
    first, second = _DECIMAL.split(one), _DECIMAL.split(other)
    return first[::2] == second[::2] and all(
        abs(float(a) - float(b)) < 1.5 * 10 ** -len(a.partition(".")[2])
        for a, b in zip(first[1::2], second[1::2], strict=True)
    )


def main() -> int:
    """Run the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["refresh", "compare"])
    parser.add_argument("results", type=Path)
    parser.add_argument("reference", type=Path)
    args = parser.parse_args()
    if args.action == "refresh":
        refresh(args.results, args.reference)
        return 0
    lines = compare(args.results, args.reference)
    print("\n".join(lines) or f"{args.results} agrees with {args.reference}.")
    return int(bool(lines))


if __name__ == "__main__":
    sys.exit(main())
