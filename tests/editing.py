"""Random edits to a study, after each of which a run must give what a fresh one gives, or refuse.

python tests/editing.py [--seeds 0 1 2] [--rounds 10] [--tables] [--only EDIT ...]
"""

import argparse
import json
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import yaml
from lab import write_recording

from evokelet.core.locations import BUNDLE

SETTINGS = {
    "highpass_hz": [0.5, 1.0],
    "reference": [None, ["O1"]],
    "marker_delay_ms": [0, 12],
    "averaging": [{"skip_missing": True}, {"skip_missing": True, "epochs": 25}, {}],
    "analyses": [{"measures": {"corrections": "../corrections.tsv"}}, {"measures": {}}, {}],
    "exclude": [[], [{"subject": "p1", "reason": "asleep"}]],
}
NEWER_SCIPY = """
import sys
from importlib.machinery import PathFinder


class Newer:
    def find_spec(self, name, path, target=None):
        if name == "scipy.linalg":
            spec = PathFinder.find_spec(name, path)
            load = spec.loader.exec_module

            def load_changed(module):
                load(module)
                solve = module.solveh_banded
                module.solveh_banded = lambda *args, **more: {factor} * solve(*args, **more)

            spec.loader.exec_module = load_changed
            return spec


sys.meta_path.insert(0, Newer())
"""
GIVEN = ("recordings/*", "libraries/*.py", "libraries/*/METADATA", "*.tsv")


def install(folder, library, version):
    """Make a folder on PYTHONPATH say that a library has this version."""
    (info := Path(folder, f"{library}-99.dist-info")).mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {library}\nVersion: {version}\n")


def swap_labels(file):
    """Swap an EDF file's first two labels in place, and keep its time."""
    was, data = file.stat(), file.read_bytes()
    with file.open("r+b") as stream:
        stream.seek(256)
        stream.write(data[272:288] + data[256:272])
    os.utime(file, ns=(was.st_atime_ns, was.st_mtime_ns))


def content(folder, *patterns):
    files = (file for pattern in patterns for file in folder.glob(pattern) if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


class Lab:
    """A study with two working folders, `a` and `b`, that share their results."""

    def __init__(self, folder, seed, is_whole):
        self.folder, self.chance, self.is_whole = Path(folder), random.Random(seed), is_whole
        self.root, self.here = self.folder / "lab", "a"
        self.results = self.root / "results"
        self.settings = {key: options[0] for key, options in SETTINGS.items()}
        self.people = {"p0": "control", "p1": "patient"}
        self.backups, self.by_hand, self.fresh = [], {}, {}
        for k in range(3):
            self.record(self.root / f"recordings/p{k}.edf")
        (self.root / "libraries").mkdir()
        self.correction()

    def record(self, file):
        seed, p100_ms = self.chance.randrange(999), self.chance.randrange(95, 115)
        write_recording(file, seed, p100_ms, others=8 * (file.stem == "p0"))  # p0 is a large file

    def recording(self):
        return self.root / f"recordings/{self.chance.choice(sorted(self.people))}.edf"

    def result(self, *patterns):
        files = sorted(content(self.results, *patterns))
        return self.results / self.chance.choice(files) if files else None

    def write(self):
        rows = [f"{name}\t../recordings/{name}.edf\t{g}\n" for name, g in self.people.items()]
        (self.root / "sheet.tsv").write_text("subject\tfile\tgroup\n" + "".join(rows))
        study = {key: value for key, value in self.settings.items() if value is not None}
        study |= {"recordings": "../sheet.tsv", "channels": ["Oz"]}
        study |= {"conditions": {"vep": {"marker": "flash", "rate_hz": 1}}}
        (config := self.root / self.here / "config").mkdir(parents=True, exist_ok=True)
        text = yaml.safe_dump({"results": "../results", "studies": {"s": study}})
        (config / "config.yaml").write_text(text)

    def start(self, root, *options):
        paths = [str(root / "libraries"), *filter(None, [os.environ.get("PYTHONPATH")])]
        command = ["snakemake", "--cores", "2", "--snakefile", BUNDLE / "workflow/Snakefile"]
        until = [] if self.is_whole else ["--omit-from", "draw", "figures", "claims"]
        return subprocess.Popen(
            [sys.executable, "-m", *command, *options, *until],
            cwd=root / self.here,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
        )

    def run(self, root, *options):
        """Return the results, or None if the run refused with a plain message."""
        said, _ = (process := self.start(root, *options)).communicate()
        if process.returncode:
            assert "evokelet stopped" in said and "unexpected" not in said, said[-3000:]
            return None
        found = content(root / "results", "s/tables/*", "s/averages/**/[!.]*")
        if self.is_whole and not options:
            found |= content(root / "results", "*.*", "s/*.*", "s/figures/[!.]*")
            package = json.loads(found["s/datapackage.json"])
            stored = content(root / "results/s/versions" / package["version"], "tables/*")
            assert stored == content(root / "results/s", "tables/*"), "the stored version differs"
            numbering = r'"version": "\d+"|[Vv]ersions?[ /]\d{4}|\d{4}-\d\d-\d\d(T[\d:+]+)?'
            for name in (name for name in found if name.endswith((".html", ".json"))):
                found[name] = re.sub(numbering.encode(), b"", found[name])
        return found

    def from_nothing(self):
        given = content(self.root, *GIVEN)
        config = (self.root / self.here / "config/config.yaml").read_bytes()
        if (state := (config, *sorted(given.items()))) not in self.fresh:
            shutil.rmtree(root := self.folder / "fresh", ignore_errors=True)
            for name, data in (given | {f"{self.here}/config/config.yaml": config}).items():
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                (root / name).write_bytes(data)
            self.fresh[state] = self.run(root)
        return self.fresh[state]

    def check(self):
        """Run, compare with a fresh run, and tell whether there are results."""
        self.write()
        is_first = not self.results.exists()
        found = self.run(self.root)
        expected = found if is_first else self.from_nothing()
        assert (found is None) == (expected is None), "only one of the two runs refused"
        if found is None:
            return False
        assert "s/tables/epochs.tsv" in expected
        # What a study no longer has is cleared at the end of a whole run.
        names = {*expected, *found} if self.is_whole else expected
        wrong = sorted(name for name in names if found.get(name) != expected.get(name))
        assert not wrong, f"these differ from a fresh run's: {wrong}"
        everything = content(self.results, "**/*").values()
        assert all(data in everything for data in self.by_hand.values()), "a user's edit was lost"
        self.by_hand = {}
        self.backups.append(shutil.copytree(self.results, self.folder / f"{len(self.backups)}"))
        return True

    def setting(self):
        key = self.chance.choice(list(SETTINGS))
        others = [value for value in SETTINGS[key] if value != self.settings[key]]
        self.settings = self.settings | {key: self.chance.choice(others)}

    def sheet(self):
        if self.chance.random() < 0.5:
            self.people["p0"] = "patient" if self.people["p0"] == "control" else "control"
        elif not self.people.pop("p2", None):
            self.people["p2"] = "control"

    def correction(self):
        row = f"p0\tOz\tvep\tP100\t{self.chance.randrange(95, 115)}\tnotched\n"
        head = "subject\tchannel\tcondition\tcomponent\tlatency_ms\tnote\n"
        (self.root / "corrections.tsv").write_text(head + row)

    def replaced_recording(self):
        was = (file := self.recording()).stat().st_mtime
        self.record(file)
        os.utime(file, (was, self.chance.choice([was, 1e9, time.time() + 3 * 3600])))

    def swapped_labels(self):
        swap_labels(self.recording())

    def corrupt_recording(self):
        """Cut one file short, or mend the one that is."""
        if broken := [
            file for file in self.root.glob("recordings/*") if file.stat().st_size < 9000
        ]:
            self.record(broken[0])
        else:
            os.truncate(self.recording(), 5000)

    def upgrade(self):
        """Install a SciPy that gives other numbers."""
        number = self.chance.randrange(1, 999)
        install(self.root / "libraries", "scipy", f"1.99.{number}")
        code = NEWER_SCIPY.format(factor=1 - number / 10_000)
        (self.root / "libraries/sitecustomize.py").write_text(code)

    def restored_results(self):
        """Put back a backup, with its times or not, in place of the results or over them."""
        if self.chance.random() < 0.5:
            shutil.rmtree(self.results)
        copy = self.chance.choice([shutil.copy2, shutil.copy])
        backup = self.chance.choice(self.backups[:-1] or self.backups)
        shutil.copytree(backup, self.results, copy_function=copy, dirs_exist_ok=True)
        self.by_hand = {}

    def edited_result(self):
        others = ["s/averages/*.fif", "s/*.*", "s/figures/*.png"]
        if file := self.result(
            self.chance.choice(["s/tables/*"] * 3 + others[: 1 + 2 * self.is_whole])
        ):
            was, data = file.stat(), file.read_bytes()
            edited = self.chance.choice([data.replace(b"\t", b";"), data.replace(b"1", b"7")])
            file.write_bytes(edited)
            if self.chance.random() < 0.5:
                os.utime(file, ns=(was.st_atime_ns, was.st_mtime_ns))
            name = file.relative_to(self.results)
            if edited != data and data == content(self.backups[-1], str(name)).get(name.as_posix()):
                self.by_hand[name] = edited
            else:
                self.by_hand.pop(name, None)

    def deleted_result(self):
        if file := self.result("s/tables/*", "s/averages/*", "s/work/**/*.*", "s/figures/*.png"):
            file.unlink()
            self.by_hand = {}

    def other_folder(self):
        """Let a colleague run with another setting, and at times go on from their folder."""
        own, self.here = (self.settings, self.here), "b" if self.here == "a" else "a"
        self.setting()
        self.write()
        self.run(self.root)
        if self.chance.random() < 0.7:
            self.settings, self.here = own

    def lost_snakemake_folder(self):
        shutil.rmtree(self.root / self.here / ".snakemake", ignore_errors=True)

    def kill(self):
        """Kill a run with another setting after some of its jobs, and at times take that back."""
        own, jobs = self.settings, self.chance.randrange(1, 22 if self.is_whole else 10)
        self.setting()
        self.write()
        wait_s = self.chance.random() / 20
        with self.start(self.root) as process:
            for line in process.stdout:
                if not (jobs := jobs - bool(re.match(r"(local)?rule \w+:", line))):
                    time.sleep(wait_s)
                    os.killpg(process.pid, signal.SIGKILL)
                    break
        self.start(self.root, "--unlock").communicate()
        if self.chance.random() < 0.5:
            self.settings = own


EDITS = (
    *("setting", "sheet", "correction", "replaced_recording", "swapped_labels"),
    *("corrupt_recording", "upgrade", "restored_results", "edited_result", "deleted_result"),
    *("other_folder", "lost_snakemake_folder", "kill"),
)


def trial(folder, seed, rounds, is_whole, edits=EDITS):
    """Make one to three edits a round, each kind once before any is made again, and count them."""
    lab, tally, deck, history = Lab(folder, seed, is_whole), Counter(), [], []
    assert lab.check()
    for _ in range(rounds):
        history.append([])
        for _ in range(lab.chance.randint(1, 3)):
            deck = deck or lab.chance.sample(edits, len(edits))
            history[-1].append(deck.pop())
            getattr(lab, history[-1][-1])()
        try:
            tally.update([*history[-1], "equal" if lab.check() else "refused"])
        except AssertionError as error:
            raise AssertionError(f"Seed {seed}, after {history}: {error}") from None
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--tables", action="store_true", help="stop short of figures and report")
    parser.add_argument("--only", nargs="+", choices=EDITS, default=EDITS)
    args = parser.parse_args()
    for seed in args.seeds:
        with tempfile.TemporaryDirectory() as scratch:
            tally = trial(scratch, seed, args.rounds, not args.tables, args.only)
            print(f"Seed {seed}: {dict(tally.most_common())}", flush=True)
