"""What one tab has embedded and sampled, and the background work that does it."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import NamedTuple

from qubosa.qubo.model import Qubo, build_qubo
from qubosa.study.quantum.advice import Choice
from qubosa.study.quantum.chips import load_chip
from qubosa.study.quantum.embedding import Embedding, Search
from qubosa.study.quantum.noise import NoiseStudy
from qubosa.study.quantum.program import make_program
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.jobs import start_job
from qubosa.ui.qubo.formulations import TITLES
from qubosa.ui.workers import LIVE, Job, Lane, Rest, Work

# The quick one first.
FORMULATIONS = {name: TITLES[name] for name in ("cycle", "degree")}
POLL_SECONDS = 0.15
EMBEDDINGS_KEPT = 32
# A QUBO this small embeds in a second or two, and never queues behind one that takes minutes.
SMALL_BITS = 100

# This lane only watches other processes, so one thread serves the room.
EMBEDDING = Lane("embedding", 1)
SAMPLING = Lane("sampling", 1, gives_way_to=LIVE)
# How many searches may run at once, for small QUBOs and for large ones.
_places = {True: threading.Semaphore(1), False: threading.Semaphore(2)}
# Shared by the room, which mostly embeds the same few problems. Only EMBEDDING touches it.
_found: OrderedDict[Hashable, Embedding] = OrderedDict()


class Sampling(NamedTuple):
    study: NoiseStudy
    job: Job


class ChipExperiment:
    """One problem on one chip: an embedding of each formulation, and all reads made on them."""

    def __init__(self, problem: RouteProblem, chip_name: str, penalty: float | None) -> None:
        self.problem, self.chip_name, self.penalty = problem, chip_name, penalty
        self.searches: dict[str, Search] = {}
        self.job: Job | None = None
        self.samplings: dict[Choice, Sampling] = {}

    def embedded(self, formulation: str) -> Search | None:
        """Return the search for this formulation if it has succeeded."""
        search = self.searches.get(formulation)
        return search if search and search.outcome and not search.outcome.failure else None

    def embed(self, deadline: float) -> None:
        """Search for each embedding that is still missing."""

        def work(job: Job) -> Work:
            job.note = "Laying out the chip…"
            chip = load_chip(self.chip_name)
            missing = [name for name in FORMULATIONS if not self.embedded(name)]
            for name in missing:
                seed = self.searches[name].seed + 1 if name in self.searches else 0
                self.searches[name] = Search(self._model(name), chip, deadline, seed)
            for name in missing:
                yield from _carry_out(self.searches[name], job)

        self.job = Job(work)
        start_job(EMBEDDING, self.job)

    def sample(self, choice: Choice) -> None:
        """Make the reads that this choice still lacks."""
        if choice in self.samplings:
            study = self.samplings[choice].study
        else:
            search = self.searches[choice.formulation]
            assert search.outcome is not None and search.outcome.owners is not None
            owners = search.outcome.owners
            program = make_program(search.model, search.chip, owners, choice.chain_strength)
            study = NoiseStudy(self.problem, search.model, program)
        self.samplings[choice] = Sampling(study, Job(lambda _: (share for share in study.fill())))
        start_job(SAMPLING, self.samplings[choice].job)

    def rows(self, choice: Choice) -> list[dict[str, object]]:
        """Return one row for each read, with what it was measured on."""
        settings = {
            "chip": self.chip_name,
            "chain_strength": choice.chain_strength,
            "problem": self.problem.title,
        }
        return [row | settings for row in self.samplings[choice].study.rows()]

    def _model(self, formulation: str) -> Qubo:
        problem, penalty = self.problem, self.penalty if formulation == "degree" else None
        ends = problem.source, problem.target
        return build_qubo(problem.network, *ends, penalty, formulation=formulation)


def _carry_out(search: Search, job: Job) -> Work:
    title = FORMULATIONS[search.model.formulation]
    key = (search.chip.name, search.model.size, search.pairs.tobytes())
    place = _places[search.model.size <= SMALL_BITS]
    yield 0.0
    while not search.outcome and key not in _found and not place.acquire(blocking=False):
        job.note = f"{title}: waiting for other people's searches to end."
        yield Rest(POLL_SECONDS)
    if search.outcome or key in _found:
        search.outcome = search.outcome or _found[key]
        return
    steps = search.run()
    try:
        for share in steps:
            job.progress = share
            spent = f"{share * search.deadline:.0f} s of at most {search.deadline:g} s"
            job.note = f"{title}: {spent}. {search.news}"
            yield Rest(POLL_SECONDS)
    finally:
        steps.close()
        place.release()
    if search.outcome and not search.outcome.failure:
        _found[key] = search.outcome
        if len(_found) > EMBEDDINGS_KEPT:
            _found.popitem(last=False)
