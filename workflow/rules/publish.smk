from evokelet.pipeline.steps.claims import TryClaims
from evokelet.pipeline.steps.figures import Draw, DrawAnalysis
from evokelet.pipeline.steps.index import WriteIndex
from evokelet.pipeline.steps.page import WritePage
from evokelet.pipeline.steps.tables import WriteTable
from evokelet.pipeline.steps.version import StoreVersion


rule tables:
    """Write one table."""
    input:
        reads(WriteTable),
    output:
        report(
            AT.table("{item}"),
            category="{study}",
            subcategory="Tables",
            labels={"table": "{item}"},
        ),
    log:
        AT.log(WriteTable),
    wildcard_constraints:
        item=r"(?!claims\.)[a-z0-9_]+",
    localrule: True
    params:
        task=task(WriteTable),
    run:
        work(params.task, wildcards, output, log)


rule draw:
    """Draw one analysis's figures, as PNG and PDF."""
    input:
        reads(DrawAnalysis),
    output:
        directory(DrawAnalysis.folder_at(AT)),
        AT.part(DrawAnalysis),
    log:
        AT.log(DrawAnalysis),
    wildcard_constraints:
        item="[a-z_]+",
    priority: 1
    params:
        task=task(DrawAnalysis),
    run:
        work(params.task, wildcards, output, log)


rule figures:
    """Gather the study's figures."""
    input:
        reads(Draw),
    output:
        report(
            directory(Draw.folder_at(AT)),
            patterns=["{name}.png"],
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{name}"},
        ),
        AT.part(Draw),
    log:
        AT.log(Draw),
    priority: 1
    params:
        task=task(Draw),
    run:
        work(params.task, wildcards, output, log)


rule claims:
    """Try each paper's claims on the study's tables."""
    input:
        reads(TryClaims),
    output:
        AT.table("claims"),
    log:
        AT.log(TryClaims),
    localrule: True
    params:
        task=task(TryClaims),
    run:
        work(params.task, wildcards, output, log)


rule version:
    """Describe the results, and keep a copy of them if they are new."""
    input:
        reads(StoreVersion),
    output:
        StoreVersion.package_at(AT),
    log:
        AT.log(StoreVersion),
    localrule: True
    params:
        task=task(StoreVersion),
    run:
        work(params.task, wildcards, output, log)


rule page:
    """Write the study's self-contained report."""
    input:
        reads(WritePage),
    output:
        report(
            WritePage.page_at(AT),
            category="{study}",
            subcategory="Report",
            labels={"page": "report"},
        ),
        AT.part(WritePage),
    log:
        AT.log(WritePage),
    localrule: True
    params:
        task=task(WritePage),
    run:
        work(params.task, wildcards, output, log)


rule index:
    """Write the run's claims and front page."""
    input:
        reads(WriteIndex),
    output:
        WriteIndex.of(AT).page,
        report(WriteIndex.of(AT).claims, category="All studies", labels={"table": "claims"}),
    log:
        AT.log(WriteIndex),
    localrule: True
    params:
        task=task(WriteIndex),
    run:
        work(params.task, wildcards, output, log)
