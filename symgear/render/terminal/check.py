"""What `check` prints."""

from symgear.analyses.check.result import Aside, Finding, Findings
from symgear.model.parts import DEFAULT_STATE
from symgear.render.terminal.report import Report

_VERDICT_WIDTH = len("conditional")
_STYLES = {"proved": "green", "conditional": "green", "rounded": "green", "coincidence": "bold yellow"}


def print_findings(report: Report, findings: Findings) -> None:
    report.heading(findings.name + f", state {findings.state}" * (findings.state != DEFAULT_STATE))
    entries: list[Finding | Aside] = [*findings.definitions, *findings.claims, *findings.skipped]
    width = max(len(str(entry.line)) for entry in entries) if len(entries) > 1 else 0
    indent = (width + 2) * bool(width) + _VERDICT_WIDTH + 2
    for source in dict.fromkeys(entry.source for entry in entries):
        report.gap()
        if source is not None:
            report.line(source, indent=0, style="underline")
        for entry in sorted(
            (entry for entry in entries if entry.source == source), key=lambda entry: entry.line
        ):
            number = f"{entry.line:<{width}}  " * bool(width)
            if isinstance(entry, Finding):
                _print_finding(report, entry, number, indent, brief=len(findings) > 1)
            else:
                word = "skipped" if entry in findings.skipped else "defined"
                report.line(f"{number}{word:{_VERDICT_WIDTH}}  {entry.text}", indent=0, style="dim")
                if entry.note:
                    report.note(entry.note, indent)
    if len(findings) > 1:
        report.gap()
        report.line(findings.summary, indent=0, style="bold")


def _print_finding(report: Report, finding: Finding, number: str, indent: int, brief: bool) -> None:
    style = _STYLES.get(finding.verdict, "bold red" if finding.inherited_from is None else "red")
    report.line(f"{number}{finding.verdict:{_VERDICT_WIDTH}}  {finding.read}", indent=0, style=style)
    for label, text in finding.remarks()[brief and finding.verdict == "proved" :]:
        report.line(f"{label}: {text}" if label else text, indent)
