"""The examples in the manual, run as they are printed."""

import re
import shlex

import pytest

from tests.study.benches import install_work_clock
from tests.support import ROOT

DOCS = ROOT / "docs"
COMMANDS = re.findall(
    r"^qubosa ((?:solve|sweep) .*)$", (DOCS / "command-line.md").read_text("utf-8"), re.MULTILINE
)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_library_page(monkeypatch):
    install_work_clock(monkeypatch)
    # The example that needs a cluster is fenced as `py`.
    blocks = re.findall(r"```python\n(.*?)```", (DOCS / "library.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert names["result"].valid
    assert len(names["study"].rows()) == 6
    assert names["again"].nodes == names["result"].nodes
    assert names["mended"].valid and not names["failed"].valid


def test_the_page_on_own_qubos():
    pytest.importorskip("dimod")
    page, names = (DOCS / "own-qubo.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["result"].valid and names["result"].verdict.headline.startswith("Best found")


def test_every_link_leads_to_a_page_and_a_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
        return {re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings}

    for page in {ROOT / "README.md", *DOCS.glob("*.md")} - {DOCS / "reference.md"}:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                name,
                anchor,
            )


def test_the_areas_page(mock):
    (block,) = re.findall(r"```python\n(.*?)```", (DOCS / "areas.md").read_text("utf-8"), re.DOTALL)
    names = {}
    # The mock has streets only around Querétaro.
    exec(block.replace('"paris"', '"queretaro"'), names)
    assert not names["walk"].streets.has_one_way


@pytest.mark.parametrize("command", [line for line in COMMANDS if "--tune" not in line])
def test_the_command_line_page(qubosa_command, command):
    code, out, err = qubosa_command(*shlex.split(command))
    assert (code, err) == (0, "")
    assert "Helsinki" in out
