"""Whatever the reads and searches show, a user who follows the advice comes to an end."""

import re
from itertools import product
from types import SimpleNamespace

import pytest

from qubosa.study.quantum.advice import (
    CHAIN_STRENGTHS,
    DEADLINES,
    Choice,
    embedding_advice,
    sampling_advice,
)
from qubosa.study.quantum.chips import CHIPS

CHOICES = list(map(Choice._make, product(("cycle", "degree"), CHAIN_STRENGTHS)))
FINDINGS = ("broken chains", "frozen", "works", "noise")


def follow(choice, findings, with_chains):
    """Read the advice as a user does, and return everything that is sampled, in order."""
    tried = [choice]
    while True:
        has_chains = choice.formulation in with_chains
        advice = sampling_advice(findings[choice], choice, tried, "", has_chains=has_chains)
        if strength := re.search(r"Try \w+ chains, at ([\d.]+)×", advice):
            choice = choice._replace(chain_strength=float(strength[1]))
        elif name := re.search(r"Try the (cycle|paper's) formulation", advice):
            choice = choice._replace(formulation="cycle" if name[1] == "cycle" else "degree")
        else:
            assert "Try" not in advice
            return tried
        assert choice not in tried
        tried.append(choice)


def findings_with(limit, degree, cycle):
    """Each formulation shows one thing below a chain strength, and another from there on."""
    pairs = {"degree": degree, "cycle": cycle}
    return {one: pairs[one.formulation][one.chain_strength >= limit] for one in CHOICES}


@pytest.mark.parametrize("with_chains", [(), ("degree",), ("degree", "cycle")])
def test_advice_on_reads_never_leads_back(with_chains):
    pairs = list(product(FINDINGS, repeat=2))
    for limit, degree, cycle in product((0.2, 1, 5), pairs, pairs):
        findings = findings_with(limit, degree, cycle)
        for start in CHOICES:
            follow(start, findings, with_chains)


def test_advice_stops_between_chains_that_break_and_chains_that_freeze():
    findings = findings_with(0.7, ("broken chains", "frozen"), ("works", "works"))
    path = [("degree", 1), ("degree", 0.7), ("degree", 0.5), ("cycle", 0.5)]
    assert follow(Choice("degree", 1.0), findings, ("degree",)) == path


@pytest.mark.parametrize("failure", ["deadline", "gave up"])
@pytest.mark.parametrize("deadline", DEADLINES)
def test_advice_on_searches_that_always_fail_ends_at_a_smaller_problem(failure, deadline):
    untried, outcome = list(CHIPS[1:]), SimpleNamespace(failure=failure)
    search = SimpleNamespace(outcome=outcome, chip=None, model=SimpleNamespace(size=9), pairs=[])
    search.news, search.deadline = "", deadline
    while not (advice := embedding_advice(search, next(iter(untried), None), "Crop.")).endswith(
        "Crop."
    ):
        if "later deadline" in advice:
            search.deadline = DEADLINES[DEADLINES.index(search.deadline) + 1]
        else:
            assert advice.endswith(f"Try the {untried.pop(0)} chip.")
    assert not untried
