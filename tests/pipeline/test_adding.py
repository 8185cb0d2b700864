"""A new analysis is one folder, one rule file, and a line for each in a list."""

import re
import shutil

from driving import ROOT, evokelet, table, write_config
from running import VEP

TOY = """
from dataclasses import dataclass

from evokelet.analyses.declaration import Analysis
from evokelet.core.fields import Section
from evokelet.core.result import Result, Result
from evokelet.core.tables import CELL, Table, number
from evokelet.analyses.steps import Step
from evokelet.core.stored import Averages

SPANS = Table("spans", "Each average's span", CELL, (number("span_uv", "Its range", "µV"),))


@dataclass(frozen=True, kw_only=True)
class Toy(Section):
    factor: float = 1.0


@dataclass(frozen=True)
class Span(Step):
    name = "toy"
    tables = (SPANS,)

    settings: Toy
    averages: Result

    @classmethod
    def of(cls, at):
        return cls(at.study.uses(Toy), at.averages)

    def run(self):
        averages, factor = Averages(self.averages), self.settings.factor
        spans = averages.mean("vep").max(axis=1) - averages.mean("vep").min(axis=1)
        rows = [place | {"span_uv": factor * spans[k]} for k, place in averages.places("vep")]
        return Result({"spans": rows})


class ToyAnalysis(Analysis[Toy]):
    name, gives, settings, steps = "toy", "Spans", Toy, (Span,)

    def figures(self, material):
        from evokelet.report.figures.canvas import Drawing, panels

        figure, ((ax,),) = panels(1, 1, 2)
        ax.plot(material.frames["spans"]["span_uv"], "o")
        yield Drawing("spans", "Spans drawn", "A dot each.", figure)

    def findings(self, frames):
        yield f"The widest span is {frames['spans']['span_uv'].max():.1f} µV."

    def methods(self, settings, study):
        yield f"Spans were multiplied by {settings.factor:g}."


ANALYSIS = ToyAnalysis()
"""


def insert(path, before, line):
    path.write_text(path.read_text("utf-8").replace(before, line + before, 1), "utf-8")


def test_a_toy_analysis_reaches_the_report(tmp_path):
    for name in ("src", "workflow", "data/published"):
        shutil.copytree(ROOT / name, tmp_path / name)
    analyses, rules = tmp_path / "src/evokelet/analyses", tmp_path / "workflow/rules"
    (analyses / "toy").mkdir()
    (analyses / "toy/__init__.py").write_text(TOY, "utf-8")
    rule = (rules / "model.smk").read_text("utf-8").replace("model.steps", "toy")
    (rules / "toy.smk").write_text(
        rule.replace("model", "toy").replace("Converge", "Span"), "utf-8"
    )
    insert(analyses / "listed.py", '"model",', '"toy",\n')
    insert(rules.parent / "Snakefile", 'include: "rules/model.smk"', 'include: "rules/toy.smk"\n')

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


def test_an_analysis_is_named_in_few_places_outside_its_own():
    files = [
        *(ROOT / "src").rglob("*.py"),
        *(ROOT / "workflow").rglob("*.smk"),
        ROOT / "workflow/Snakefile",
    ]
    others = [f for f in files if "entropy" not in f.relative_to(ROOT).as_posix()]
    naming = {f.name for f in others if re.search("entropy", f.read_text("utf-8"), re.IGNORECASE)}
    assert naming == {"listed.py", "trial.py", "Snakefile"}
