"""A new analysis is one folder, one rule, and a line in the catalog."""

import re
import shutil
from importlib import import_module

import numpy as np
from driving import ROOT, evokelet, table, write_config
from running import VEP
from signals import signal, trials_of

from evokelet import analyses
from evokelet.core.conditions import Condition

MANUAL = ROOT / "docs/architecture.md"
TOY = {
    "__init__.py": "",
    "analysis.py": """
from dataclasses import dataclass

from evokelet.analyses.declaration import Analysis, Step
from evokelet.core.fields import Section
from evokelet.core.tables import CELL, Table, number

SPANS = Table("spans", "Each average's span", CELL, (number("span_uv", "Its range", "µV"),))


@dataclass(frozen=True, kw_only=True)
class Toy(Section):
    factor: float = 1.0


class ToyAnalysis(Analysis[Toy]):
    name, gives, settings, steps = "toy", "Spans", Toy, (Step("toy", (SPANS,)),)

    def methods(self, settings, study, frames):
        yield f"Spans were multiplied by {settings.factor:g}."


ANALYSIS = ToyAnalysis()
""",
    "compute.py": """
from evokelet.core.result import Result
from evokelet.core.trials import Trials


def compute(trials: Trials, settings):
    mean = trials.evokeds.mean("vep")
    spans = settings.factor * (mean.max(axis=1) - mean.min(axis=1))
    cell = {"subject": trials.evokeds.subject, "condition": "vep"}
    own = zip(trials.evokeds.channels, spans)
    return Result({"spans": [cell | {"channel": name, "span_uv": uv} for name, uv in own]})
""",
    "figures.py": """
from evokelet.report.figures.canvas import ReportFigure, panels


def plot(inputs):
    figure, ((ax,),) = panels(1, 1, 2)
    ax.plot(inputs.frames["spans"]["span_uv"], "o")
    yield ReportFigure("spans", "Spans drawn", "A dot each.", figure)
""",
    "findings.py": """
def describe(frames):
    yield f"The widest span is {frames['spans']['span_uv'].max():.1f} µV."
""",
}


def insert(path, before, text):
    old = path.read_text("utf-8")
    assert before in old
    path.write_text(old.replace(before, text + before, 1), "utf-8")


def test_a_toy_analysis_reaches_the_report(tmp_path):
    for name in ("src", "workflow", "data/published"):
        shutil.copytree(ROOT / name, tmp_path / name)
    package, rules = tmp_path / "src/evokelet", tmp_path / "workflow/rules/analyses.smk"
    (package / "analyses/toy").mkdir()
    for name, text in TOY.items():
        (package / "analyses/toy" / name).write_text(text, "utf-8")
    rule = re.search(r"rule reliability:.*?\n\n\n", rules.read_text("utf-8"), re.DOTALL)[0]
    insert(rules, rule, rule.replace("reliability", "toy"))
    insert(package / "pipeline/catalog.py", '"analyses.peaks",', '"analyses.toy",\n')

    cohort = {"subjects": 1, "sfreq_hz": 200, "flashes": 5, "background": 0, "channel_gain": [1, 1]}
    study = {"simulate": cohort, "channels": ["Oz"], "conditions": {"vep": VEP}}
    write_config(tmp_path / "lab", {"s": study | {"analyses": {"toy": {"factor": 2}}}})
    evokelet(tmp_path / "lab", "run", env={"PYTHONPATH": str(tmp_path / "src")})
    (span,), waves = (
        table(tmp_path / "lab", "s", "spans")["span_uv"],
        table(tmp_path / "lab", "s", "truth"),
    )
    assert abs(span / 2 - (waves["amplitude_uv"].max() - waves["amplitude_uv"].min())) < 1
    page = (tmp_path / "lab/results/s/report.html").read_text("utf-8")
    for words in ("spans.tsv", "Spans drawn", f"span is {span:.1f} µV", "multiplied by 2"):
        assert words in page


def test_the_manuals_example_computes_as_written(tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(# (\w+\.py).*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    (tmp_path / "rms").mkdir()
    for text, name in [("", "__init__.py"), *blocks]:
        (tmp_path / "rms" / name).write_text(text, "utf-8")
    monkeypatch.setattr(analyses, "__path__", [*analyses.__path__, str(tmp_path)])
    analysis = import_module("evokelet.analyses.rms.analysis").ANALYSIS
    sine = 2 * np.sin(2 * np.pi * 10 * np.arange(6000) / 200)
    trials = trials_of(signal(sine, {"flash": range(5, 25)}, 200), Condition(marker=("flash",)))
    (row,) = analysis.compute(trials, analysis.settings()).rows("rms")
    assert abs(row["rms_uv"] - 2**0.5) < 0.02


def test_an_analysis_is_named_in_few_places_outside_its_own():
    files = [
        *(ROOT / "src").rglob("*.py"),
        *(ROOT / "workflow").rglob("*.smk"),
        ROOT / "workflow/Snakefile",
    ]
    others = [f for f in files if "entropy" not in f.relative_to(ROOT).as_posix()]
    naming = {f.name for f in others if re.search("entropy", f.read_text("utf-8"), re.IGNORECASE)}
    assert naming == {"catalog.py", "trial.py", "papers.smk"}
