"""Clearing away the averages and tables that a study no longer has."""

from collections.abc import Collection
from pathlib import Path

from evokelet.publish.versions import open_version, stored_versions
from evokelet.study.subjects import file_stem


def clear(folder: Path, keep: Collection[Path]) -> None:
    """Delete what an earlier run wrote in a study's averages and tables, and is not to be kept.

    A file is known as ours by its job's log or by the last version, so call this before the next
    one is stored. The log goes too: a user's later file of that name is then safe.
    """
    stems = {log.stem for log in folder.glob("logs/average/*.log")}
    tables = {log.stem for log in folder.glob("logs/tables/*.log")}
    for last in map(open_version, stored_versions(folder)[-1:]):
        stems |= {file_stem(row["subject"]) for row in last.package["evokelet"]["inputs"]}
        tables |= set(last.resources)
    written = {f"averages/{stem}-ave.fif": f"logs/average/{stem}.log" for stem in stems}
    written |= {f"tables/{name}.tsv": f"logs/tables/{name}.log" for name in tables}
    kept = [path for path in keep if path.exists()]
    for name, log in written.items():
        file = folder / name
        # Two spellings can be one file, as on Windows.
        if file in kept or (file.exists() and any(map(file.samefile, kept))):
            continue
        file.unlink(missing_ok=True)
        (folder / log).unlink(missing_ok=True)
