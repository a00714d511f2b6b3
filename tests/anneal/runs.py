"""Short ways to start a run and to compare two."""

from qubosa.anneal.methods import METHODS
from qubosa.anneal.plan import plan_run
from qubosa.anneal.run import Run
from qubosa.anneal.settings import Settings
from qubosa.qubo.model import build_qubo

# Each method, on each formulation that it takes.
VARIANTS = [{"method": name} for name in METHODS] + [{"method": "flip", "formulation": "flow"}]


def variant_id(variant):
    return "-".join(variant.values())


def start_run(network, source, target, **settings):
    return Run(plan_run(build_qubo(network, source, target), Settings(**settings)))


def fingerprint(run):
    """Everything that tells one state of a search from another."""
    progress, engine = run.progress, run.engine
    counts = [int(progress[name]) for name in ("step", "accepted", "best_step")]
    return (*counts, engine.current_state().tolist(), engine.best_state().tolist())


def trajectory(run, chunk):
    """The fingerprints of a run, taken to its end in chunks."""
    prints = [fingerprint(run)]
    while not run.done:
        run.advance(chunk)
        prints.append(fingerprint(run))
    return prints
