"""The README shows what the product does today."""

import re
from pathlib import Path

import pytest

from commands import invoke

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def block(language):
    return README.split(f"```{language}\n")[1].split("```")[0]


@pytest.mark.parametrize("shown", re.findall(r"```console\n\$ linkgame (.*?)```", README, re.S))
def test_the_output_shown_is_the_real_one(shown, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, output = shown.split("\n", 1)
    assert output == invoke(*command.split()).stdout, "run python docs/update_readme.py"


def test_the_python_example_plays():
    names = {}
    exec(block("python"), names)
    assert len(names["results"].rounds) == 12 and not names["results"].failed


def test_every_link_in_the_docs_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
