"""Networks, QUBOs, results and studies as plain text, for a terminal and a notebook alike."""

from collections.abc import Sequence
from typing import Any

from qubosa.anneal.methods import REGISTRY
from qubosa.anneal.result import AnyResult, Result
from qubosa.anneal.schedule import GEOMETRIC
from qubosa.export.text import one_line
from qubosa.formatting import (
    format_cooling_rate,
    format_cost,
    format_count,
    format_number,
    format_seconds,
    format_share,
    format_table,
)
from qubosa.network.model import Network
from qubosa.network.summary import summarize
from qubosa.qubo.model import Model
from qubosa.study.comparison import Comparison
from qubosa.study.experiment import Experiment
from qubosa.study.protocol import Problem, problem_behind, problem_of
from qubosa.study.statistics import Statistics
from qubosa.study.sweep import PARAMETERS, Sweep, describe_value, title_of, value_of
from qubosa.study.tuner import STARTING_POINT, Tuner


def summary(subject: Network | Model | AnyResult | Sweep | Comparison | Tuner) -> str:
    match subject:
        case Network():
            return network_text(subject)
        case Model():
            problem, offset = problem_behind(subject), format_cost(subject.offset, subject.unit)
            rows = [*problem.model_rows(subject), ("Offset", offset)]
            return f"{describe_problem(problem)}\n{format_table(rows)}"
        case Result():
            return result_text(problem_of(subject), subject, problem_behind(subject.model).notes)
        case Sweep():
            return study_text(subject, list(subject.axes), [method_note(subject)])
        case Comparison():
            notes = [f"Each run had {format_count(subject.steps, 'step')}.", subject.conclusion()]
            notes += [
                f"The cooling of “{name}” ended after {taken:,} of them."
                for case, name in enumerate(subject.names)
                if (taken := subject.steps_taken(case)) < subject.steps
            ]
            return study_text(
                subject, [], list(filter(None, notes)), list(map(one_line, subject.names))
            )
        case Tuner():
            experiment, notes, labels = tuning_table(subject)
            return study_text(experiment, list(PARAMETERS), notes, labels)


def describe_problem(problem: Problem) -> str:
    return one_line(problem.title)


def network_text(network: Network) -> str:
    rows = summarize(network).rows()
    width = max(len(label) for label, _ in rows)
    lines = [network.name, *(f"  {label:<{width}}  {text}" for label, text in rows)]
    lines.append("Dropped" if network.dropped else "Nothing was dropped.")
    lines += [f"  {what}: {number:,} ({why})" for what, number, why in network.dropped]
    if network.notes:
        lines += ["Notes", *(f"  {note}" for note in network.notes)]
    if network.streets.credit:
        lines.append(network.streets.credit)
    return "\n".join(lines)


def result_text(problem: Problem, result: AnyResult, notes: Sequence[str]) -> str:
    verdict = problem.judge(result)
    paragraphs = [
        describe_problem(problem),
        format_table(
            [[one_line(cell)[:60] for cell in row] for row in problem.answer_table(result)]
        ),
        format_table(problem.rival_table(result)),
        format_table(_run_rows(problem, result)),
        "\n".join(filter(None, (verdict.headline, verdict.explanation, verdict.advice))),
        "\n".join(f"Note: {one_line(note)}" for note in notes),
        one_line(problem.network.streets.credit),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _run_rows(problem: Problem, result: AnyResult) -> list[tuple[str, str]]:
    model = result.model

    def amount(value: float) -> str:
        return format_cost(value, model.unit)

    shown, chosen = (
        ("moves", "schedule", "reheats", "steps_per_temperature", "restarts"),
        result.settings,
    )
    extensions = [
        *((name, getattr(chosen, name)) for name in shown if getattr(chosen, name)),
        *chosen.parameters,
    ]
    rows = [
        ("Method", result.plan.label),
        ("QUBO", f"{model.size:,} variables, {model.formulation} formulation"),
        ("Seed", str(result.seed)),
        ("T0", amount(result.t0)),
        *[("α", format_cooling_rate(result.alpha))] * bool(result.settings.alpha),
        ("λ", amount(result.penalty) if result.penalty else "none"),
        ("T_min", amount(result.t_min)),
        *((title_of(name), describe_value(name, value)) for name, value in extensions),
        ("Steps", f"{result.steps:,} of at most {result.max_steps:,}"),
        ("Energy", amount(result.energy)),
    ]
    if (result.state != result.final_state).any():
        rows[-1:] = [
            (title, f"energy {amount(model.sign * state.energy)}, {problem.describe_state(state)}")
            for title, state in (("Best state", result.decoded), ("Final state", result.final))
        ]
    if result.lower_bound is not None:
        rows.append(("Lower bound", amount(result.lower_bound)))
    return rows


def method_note(experiment: Experiment) -> str:
    labels = dict.fromkeys(experiment.problem.plan(case).method.label for case in experiment.cases)
    return f"Method: {', '.join(labels)}."


def tuning_table(
    tuner: Tuner, finished: bool = True
) -> tuple[Experiment, list[str], Sequence[str]]:
    """Return the runs to show, the notes that go under them, and a label for each row."""
    notes = [method_note(tuner.search)]
    if tuner.confirmation is None:
        notes.append("These are the search's own runs: no winner was confirmed.")
        return tuner.search, notes, ()
    notes.append(f"Measured on fresh seeds, after {tuner.search.trial_count:,} runs of search.")
    if finished and not tuner.confirmation.trials[STARTING_POINT]:
        notes.append("One run with the starting settings does not fit into this budget.")
    return tuner.confirmation, notes, ("winner", "start")


def study_text(
    experiment: Experiment, columns: Sequence[str], notes: list[str], labels: Sequence[str] = ()
) -> str:
    """`columns` are the settings that tell the cases apart, and `labels` name the cases."""
    problem = experiment.problem
    measured = {
        case: one for case in range(len(experiment.cases)) if (one := experiment.statistics(case))
    }
    titles = _figures(problem, next(iter(measured.values()))) if measured else {}
    rows = [[*([""] if labels else []), *map(title_of, columns), *titles]]
    for case, statistics in measured.items():
        asked, used = experiment.cases[case], problem.plan(experiment.cases[case]).settings
        values = (
            _format_setting(
                problem.kind,
                name,
                value_of(asked if name in ("schedule", "moves", "start") else used, name),
            )
            for name in columns
        )
        rows.append([*labels[case : case + 1], *values, *_figures(problem, statistics).values()])
    doubts = (f"Note: {one_line(note)}" for note in problem.notes)
    footer = "\n".join([*notes, problem.reference_note(), *doubts])
    return "\n\n".join([describe_problem(problem), format_table(rows), footer])


def _format_setting(kind: str, name: str, value: Any) -> str:
    if name == "method":
        return REGISTRY[kind][value].label
    if value is None:
        return GEOMETRIC if name == "schedule" else "none"
    return describe_value(name, value, digits=4)


def _figures(problem: Problem, statistics: Statistics) -> dict[str, str]:
    valid, judged = statistics.validity.value, problem.reference.cost is not None
    columns = {
        "Runs": f"{statistics.runs:,}",
        "Success (95%)": judged and statistics.describe_success(),
        "Valid": f"{format_number(100 * valid)}%",
        "Mean cost (95%)": not problem.timed and statistics.describe_cost(),
        "Mean gap": judged and (format_share(statistics.gap.value) if valid else "–"),
        "One run": format_seconds(statistics.run_seconds),
        "TTS 0.99": problem.timed and statistics.describe_tts(),
        "R 0.99 (95%)": problem.timed and statistics.describe_ratio(),
    }
    return {title: cell for title, cell in columns.items() if isinstance(cell, str)}
