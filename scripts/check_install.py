"""Install qubosa into a fresh environment, and use it from another folder in Chromium.

python -m scripts.check_install wheel   a wheel built here
python -m scripts.check_install git     the last commit, from this repository's git URL
"""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import Tab, find_chromium, launch
from benchmarks.server import ROOT, AppServer, offline_environment

THEME_RED = "rgb(200, 23, 26)"
# A plain install has no Ocean packages, so the Quantum page says how to get them.
PAGE_WORDS = {
    "Tour": "a tour through",
    "Area": "Gothenburg",
    "Quantum": "pip install",
    "Paper": "Figure 1",
    "Lessons": "Show the answer",
}
SOLVE = ("solve", "helsinki", "--from", "60.1664,24.9352", "--to", "60.1785,24.9469", "--json")


def run(*command: str | Path, folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(program: Path, folder: Path) -> None:
    report = json.loads(run(program, *SOLVE, folder=folder))
    assert report["valid"], report
    environment = offline_environment(str(folder / "cache"))
    with (
        sync_playwright() as playwright,
        AppServer(environment, command=[str(program)], folder=folder) as server,
    ):
        executable = find_chromium(playwright) or sys.exit("Chromium is absent.")
        tab = Tab(launch(playwright, executable), server.url).open()
        expect(tab.on_map("path.annealed")).to_be_visible()
        expect(tab.chart("player")).to_contain_text("Dijkstra")
        expect(tab.button("Anneal")).to_have_css("background-color", THEME_RED)
        tab.on_map("[data-streets]").click()
        tab.sees("Now click the target")
        for title, words in PAGE_WORDS.items():
            tab.go(title)
            tab.sees(words)
            tab.settle()
        assert not tab.outside_requests, tab.outside_requests
        assert "Traceback" not in server.log(), server.log()


def main() -> None:
    if sys.argv[1:] not in (["wheel"], ["git"]):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        package = f"git+{ROOT.resolve().as_uri()}"
        if sys.argv[1] == "wheel":
            run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT, folder=folder)
            package = str(next(folder.glob("*.whl")))
        venv.create(folder / "fresh", with_pip=True)
        programs = folder / "fresh" / "bin"
        # Without bytecode, the dependencies install much sooner.
        run(programs / "pip", "install", "--no-compile", package, folder=folder)
        check(programs / "qubosa", folder)
    print(f"qubosa works when installed from {package}")


if __name__ == "__main__":
    main()
