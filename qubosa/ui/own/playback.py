"""One browser tab's own QUBO: a problem that has a name, or one from a file."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError, SettingError
from qubosa.network.model import Network
from qubosa.qubo.own.model import OWN
from qubosa.study.own.catalog import EXAMPLES, maker_of, named_problem, problem_names
from qubosa.study.own.problem import HIGHS, OwnProblem, qubo_problem
from qubosa.ui.areas import UPLOAD_KEY, OpenArea
from qubosa.ui.playback import Viewer
from qubosa.ui.rivalled import RivalledPlayback
from qubosa.ui.text import brief

FIRST = next(iter(EXAMPLES))
# Every frame of a run is sent to the browser.
MOST_BITS = 50_000


class OwnPlayback(RivalledPlayback):
    kind, page = OWN, "Own QUBO"
    link_keys = ("problem",)
    problem: OwnProblem | None

    def __init__(self, viewer: Viewer, area: OpenArea, network: Network) -> None:
        # None while the problem is from a file.
        self.name: str | None = FIRST
        self.from_file: OwnProblem | None = None
        # The files of the "cost" and the "rules", which an uploader forgets on another page.
        self.files: dict[str, Any] = {}
        self.switches = dict.fromkeys(("maximise", "on_map", "prove"), False)
        self.refusal = ""
        super().__init__(viewer, area, network, Settings())

    @property
    def notes(self) -> list[str]:
        return list(self.problem.notes) if self.problem else []

    @property
    def linkable(self) -> bool:
        return self.name is not None and super().linkable

    def open_example(self) -> None:
        if self.name is None and self.problem and not self.problem.on_streets:
            return
        self.choose(self.name or FIRST)

    def choose(self, name: str | None) -> None:
        """Open a named problem, or with None the one from a file."""
        self.name, self.wants_example = name, True
        self.forget_values()
        try:
            self.use_problem(
                _shared(name, maker_of(name), self.network) if name else self.from_file
            )
        except QubosaError as error:
            self.use_problem(None)
            self.hint = self.missing = str(error)

    def use_network(self, network: Network) -> None:
        self.network = network
        if self.name:
            self.choose(self.name)

    def adopt(self, problem: OwnProblem) -> None:
        self.files, self.from_file = {}, _checked(problem)
        self.choose(None)

    def give_file(self, part: str, file: Any) -> None:
        """With None, take that file away."""
        self.files = {name: one for name, one in (self.files | {part: file}).items() if one}
        self._read_files()

    def switch(self, name: str, value: bool) -> None:
        self.switches[name] = value
        self._read_files()

    def _read_files(self) -> None:
        files, self.refusal = self.files, ""
        if "cost" not in files:
            self.refusal = (
                "Open a file as the cost. The rules and these choices apply only to that."
            )
            return
        try:
            problem = qubo_problem(
                files["cost"],
                files.get("rules"),
                self.network if self.switches["on_map"] else None,
                maximise=self.switches["maximise"],
                reference=HIGHS if self.switches["prove"] else None,
                name=" with the rules ".join(files[part].name for part in sorted(files)),
            )
            self.adopt(problem)
        except QubosaError as error:
            self.refusal = f"{error} Your problem is as it was."
        self.files = files

    def link(self) -> dict[str, object]:
        return {"problem": self.name or UPLOAD_KEY}

    def follow_link(self, parameters: Mapping[str, str]) -> None:
        if (name := parameters.get("problem", FIRST)) in problem_names():
            self.choose(name)
        elif name == UPLOAD_KEY:
            self.notices.append("This link was made from a QUBO file, which a link cannot hold.")
        else:
            self.notices.append(
                f"There is no problem called “{brief(name)}” here. To add it, start the app with "
                "--load and the file that registers it."
            )

    def pick(self, latitude: float, longitude: float) -> None:
        return


@lru_cache(maxsize=8)
def _shared(name: str, maker: object, network: Network) -> OwnProblem:
    """A class shares one problem, and so one proof. `maker` tells two of one name apart."""
    return _checked(named_problem(name, network))


def _checked(problem: OwnProblem) -> OwnProblem:
    if (size := len(problem.formulas.labels)) > MOST_BITS:
        raise SettingError(
            f"It has {size:,} bits. The app takes {MOST_BITS:,}, and the library more."
        )
    return problem
