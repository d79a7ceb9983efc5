"""Verdicts as plain data for JSON. docs/check.md describes the keys."""

from typing import Any

from symgear.analyses.check.result import Comparison, Finding, Findings
from symgear.render.data import exact, plain


def findings_data(findings: Findings) -> dict[str, Any]:
    first = findings.first_wrong
    return {
        **plain(findings),
        "claims": [_finding(finding) for finding in findings],
        "ok": findings.ok,
        "first_wrong": first and first.line,
        "summary": findings.summary,
    }


def _finding(finding: Finding) -> dict[str, Any]:
    comparisons = {"here": _comparison(finding.here), "counterexample": _comparison(finding.counterexample)}
    return {**plain(finding), "ok": finding.ok, **comparisons}


def _comparison(comparison: Comparison | None) -> dict[str, Any] | None:
    if comparison is None:
        return None
    at = {name: exact(value) for name, value in comparison.at.items()}
    return {
        **plain(comparison),
        "exact": {"at": at, "true": exact(comparison.true), "claimed": exact(comparison.claimed)},
    }
