"""How often the findings headline an effect in a study that has none.

Run it as `python tests/benchmarks/headline_nulls.py`; it prints a table of docs/error-rates.md.
Numbers after the script's name choose some of its rows, from 0.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from nulls import studies

CASES = 400
KINDS = {
    "Visit × eye × group, 15 and 15": ((15, 15), True, {}),
    "The same, with no response in 5% of recordings": ((15, 15), True, {"absent": 0.05}),
    "The same, 24 and 8, with three times the SD in the 8": ((24, 8), True, {"spread": 3}),
    "Four conditions and a `group` column, no `design`, 15 and 15": ((15, 15), False, {}),
    "The same, 24 and 8, with three times the SD in the 8 ": ((24, 8), False, {"spread": 3}),
}


def main():
    print("| Study | Tests | No primary | Primary | Primary, or another named as exploratory |")
    print("|---" * 5 + "|")
    for seed, (name, (sizes, is_declared, kind)) in enumerate(KINDS.items()):
        if str(seed) in (sys.argv[1:] or [str(seed)]):
            made = studies.design(studies.VISIT_EYE, sizes, is_declared)
            found = studies.headlines(made, CASES, seed, **kind)
            shares = found["no primary"], found["primary"], found["primary"] | found["exploratory"]
            cells = " | ".join(f"{share.mean():.1%}" for share in shares)
            print(f"| {name.strip()} | {found['tests'].median():.0f} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
