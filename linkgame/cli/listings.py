"""The output of `inspect`, `plugins` and `check`."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from linkgame.cli.page import Page

if TYPE_CHECKING:
    from linkgame.testing import Finding


def show_network(page: Page, facts: dict[str, Any]) -> None:
    degrees = ", ".join(f"{name} {value:,.6g}" for name, value in facts["degrees"].items())
    page.line(facts["file"], "bold")
    rows = {
        "format": facts["format"],
        "encoding": facts["encoding"] or "binary",
        "nodes": f"{facts['nodes']:,} ({facts['isolated_nodes']:,} without an edge)",
        "edges": f"{facts['edges']:,}",
        "components": f"{facts['components']:,} (largest: {facts['largest_component']:,} nodes)",
        "degrees": degrees,
        "best connected": ", ".join(facts["labels"]),
    }
    if facts["sides"]:
        rows["two sides"] = "{:,} and {:,} nodes".format(*facts["sides"])
    if facts["features"]:
        rows["features"] = f"{facts['features']:,} for each node"
    page.table(["", ""], rows.items(), 2)
    if facts["first_edges"]:
        page.heading("The first edges, as they were read")
        page.table(["", "", ""], [[u, "--", v] for u, v in facts["first_edges"]], 3)
    page.heading("Assumed or dropped" if facts["notices"] else "Nothing was assumed or dropped.")
    if facts["notices"]:
        page.table(["", ""], [["-", notice] for notice in facts["notices"]], 2)


def show_plugins(page: Page, facts: dict[str, Any]) -> None:
    for kind, about in (("predictor", "summary"), ("attacker", "aims_at")):
        page.line(f"{kind.title()}s", "bold")
        rows = [
            [player["name"], player[about], _parameters(player), player["package"]]
            for player in facts[f"{kind}s"]
        ]
        page.table(["name", about.replace("_", " "), "parameters", "package"], rows, 4)
        page.line()
    for plugin in facts["broken"]:
        text = f"Broken: {plugin['plugin']} of package {plugin['package']}: {plugin['error']}"
        page.line(text, "red", wrap=False)
    if facts["blocked"]:
        page.line(f"Blocked by LINKGAME_BLOCK: {', '.join(facts['blocked'])}")


def _parameters(player: dict[str, Any]) -> str:
    return " ".join(
        key if value is None else f"{key}={json.dumps(value)}"
        for key, value in player["parameters"].items()
    )


def show_findings(page: Page, name: str, findings: Sequence["Finding"]) -> None:
    failures = [finding for finding in findings if not finding.passed]
    passed = f"{name}: passed {len(findings) - len(failures)} of {len(findings)} checks"
    page.line(passed, "red" if failures else "green")
    for finding in failures:
        page.line(f"  {finding.check}: {finding.message}", wrap=False)
