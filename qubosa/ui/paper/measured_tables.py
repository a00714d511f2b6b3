"""Every Table 3 that one tab has measured, and the background work that fills them."""

from collections.abc import Sequence
from typing import NamedTuple

from qubosa.errors import SettingError
from qubosa.formatting import format_seconds
from qubosa.study.experiment import estimate_seconds
from qubosa.study.paper.measurement import Measurement, Variant, describe_settings, table_variants
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.areas import OpenArea
from qubosa.ui.jobs import start_job
from qubosa.ui.tuning.frame import LONGEST_RUN_SECONDS
from qubosa.ui.workers import LIVE, Job, Lane, Work

MOST_TABLES = 8
# A tab has one job a lane, so among the studies any sweep would end the table.
MEASURING = Lane("table", 2, gives_way_to=LIVE)


class Subject(NamedTuple):
    """What a table is measured with. Only runs with the same subject may share a table."""

    streets: object
    # Names the seed, the ends and the kind of cost.
    label: str
    seed: int

    @classmethod
    def of(cls, area: OpenArea, problem: RouteProblem, seed: int) -> "Subject":
        return cls(area.identity, describe_settings(problem, seed), seed)


class MeasuredTable(NamedTuple):
    subject: Subject
    measurement: Measurement
    job: Job


class MeasuredTables:
    def __init__(self) -> None:
        # The one that was measured last comes last.
        self.by_number: dict[int, MeasuredTable] = {}
        self.number_shown = 0

    @property
    def shown(self) -> MeasuredTable | None:
        return self.by_number.get(self.number_shown)

    @property
    def running(self) -> bool:
        return self.shown is not None and self.shown.job.running

    def show(self, number: int) -> None:
        self.number_shown = number

    def measure(
        self, subject: Subject, problem: RouteProblem, variants: Sequence[str], *, full: bool
    ) -> None:
        """Go on with the table of this subject, or else begin one."""
        numbers = {table.subject: number for number, table in self.by_number.items()}
        number = numbers.get(subject, max(self.by_number, default=0) + 1)
        earlier = self.by_number.pop(number, None)
        measurement = (
            earlier.measurement if earlier else Measurement(problem, variants, subject.seed)
        )
        measurement.choose(variants)

        def work(job: Job) -> Work:
            for variant in variants:
                _check_run_length(problem, table_variants()[variant])
                yield 0.0
            yield from measurement.fill() if full else measurement.fill_quickly()

        table = self.by_number[number] = MeasuredTable(subject, measurement, Job(work))
        self.by_number = dict(list(self.by_number.items())[-MOST_TABLES:])
        self.show(number)
        start_job(MEASURING, table.job)


def _check_run_length(problem: RouteProblem, variant: Variant) -> None:
    seconds = estimate_seconds(problem, [variant.settings])
    if seconds > LONGEST_RUN_SECONDS:
        raise SettingError(
            f"One run of “{variant.label}” would take about {format_seconds(seconds)} on "
            f"{problem.network.name}, and this page allows {format_seconds(LONGEST_RUN_SECONDS)}. "
            "Leave that method out, choose a smaller area, or use qubosa reproduce."
        )
