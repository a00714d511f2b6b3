"""A problem whose rivals take long, and so work in the background: cold restarts, and HiGHS."""

from typing import Any

from qubosa.anneal.result import AnyResult
from qubosa.anneal.run import Run
from qubosa.ui.jobs import start_job
from qubosa.ui.live_run import CHUNK_STEPS
from qubosa.ui.playback import Playback
from qubosa.ui.workers import LIVE, Job, Lane, Work

# What the exact solver gets for a problem, and again each time that more is asked for.
SEARCH_SECONDS = 30.0
# These threads only wait for the solver's own.
PROOFS = Lane("proof", 4)
COLD_RUNS = Lane("no-heat", 1, gives_way_to=LIVE)


class RivalledPlayback(Playback):
    search: Job | None = None
    # Its result is the run that is shown, made again as cold restarts.
    cold_run: Job | None = None
    _cold_for: str | None = None

    def use_problem(self, problem: Any) -> None:
        for job in filter(None, (self.search, self.cold_run)):
            job.stop()
        self.search = self.cold_run = None
        super().use_problem(problem)

    def keep_up(self) -> None:
        self.start_search()
        super().keep_up()
        if self.problem and self.film and self.film.id != self._cold_for:
            problem, plan, self._cold_for = self.problem, self.film.plan, self.film.id
            self.cold_run = Job(lambda job: _run_cold(Run(problem.without_heat(plan))))
            start_job(COLD_RUNS, self.cold_run)
        if self.cold_run and self.finished and not self.finished.result.finished:
            self.cold_run.stop()

    @property
    def can_prove(self) -> bool:
        return bool(self.problem and self.problem.exact and not self.problem.exact.ended)

    def start_search(self, *, again: bool = False) -> None:
        """Give the exact solver its time, less what others with this problem have given it."""
        if self.can_prove and (again or not self.search):
            exact = self.problem.exact
            seconds = SEARCH_SECONDS - (0 if again else exact.seconds)
            self.search = Job(lambda job: (share for share in exact.rounds(seconds)))
            start_job(PROOFS, self.search)

    @property
    def cold_result(self) -> AnyResult | None:
        return self.cold_run.result if self.cold_run else None


def _run_cold(run: Run) -> Work:
    while not run.done:
        run.advance(CHUNK_STEPS)
        yield 0.0
    return run.result()
