"""What stands in the way on a chip, and what to try next.

Advice only ever names something that has not been tried, so following it comes to an end.
"""

from collections.abc import Collection
from statistics import fmean
from typing import Literal, NamedTuple

from qubosa.formatting import format_share
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import ANNEALERS, NoiseStudy
from qubosa.study.quantum.program import precision_needed

CHAIN_STRENGTHS = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
DEADLINES = (10, 30, 60, 120, 300)

Finding = Literal["too few reads", "broken chains", "frozen", "noise", "works"]


class Choice(NamedTuple):
    formulation: str
    chain_strength: float


def diagnose(study: NoiseStudy, noise: float) -> Finding:
    exact, noisy = (
        [read for name in ANNEALERS for read in study.reads[name, level]] for level in (0.0, noise)
    )
    if not exact or not noisy:
        return "too few reads"
    without, at_noise = (fmean(read.gap == 0 for read in reads) for reads in (exact, noisy))
    if without < 0.1:
        mostly_broken = fmean(read.broken_chains.any() for read in exact) > 0.5
        return "broken chains" if mostly_broken else "frozen"
    return "noise" if at_noise < without / 2 else "works"


def describe(finding: Finding, search: Search) -> str:
    if finding == "noise":
        share = format_share(precision_needed(search.model, search.chip))
        return (
            "Noise is what spoils it: the chip solves a slightly different map. The shortest "
            f"street takes {share} of its range."
        )
    return {
        "too few reads": "There are too few reads to tell what stands in the way.",
        "broken chains": "Even with no noise, most reads have a broken chain.",
        "frozen": "Even with no noise it hardly ever succeeds: the state freezes before it finds "
        "the shortest route.",
        "works": "It works at this noise.",
    }[finding]


def sampling_advice(
    finding: Finding, choice: Choice, tried: Collection[Choice], smaller: str, *, has_chains: bool
) -> str:
    """Say what to sample next. `tried` holds all that was sampled, `choice` included.

    `smaller` says how to get a smaller problem, if there is one.
    """
    formulations = {one.formulation for one in tried}
    if finding == "works" and not has_chains:
        remark = "Each bit fits on one qubit, so no chain can break."
        if "degree" in formulations:
            return remark
        return f"{remark} Try the paper's formulation, which needs chains."
    if finding not in ("broken chains", "frozen"):
        return ""

    remark = ""
    if has_chains:
        stronger = finding == "broken chains"
        word = "stronger" if stronger else "weaker"
        place = CHAIN_STRENGTHS.index(choice.chain_strength)
        beyond = CHAIN_STRENGTHS[place + 1 :] if stronger else CHAIN_STRENGTHS[:place][::-1]
        if beyond and choice._replace(chain_strength=beyond[0]) not in tried:
            return f"Try {word} chains, at {beyond[0]:g}×."
        remark = (
            f"You have already tried {word} chains. " if beyond else f"Chains cannot be {word}. "
        )
    if "cycle" not in formulations:
        return f"{remark}Try the cycle formulation."
    return f"{remark}This QUBO may be too hard for the simulated chip. {smaller}"


def embedding_advice(search: Search, untried_chip: str | None, smaller: str) -> str:
    """Say why a search failed, and what is left to try."""
    assert search.outcome is not None
    chip, failure = search.chip, search.outcome.failure
    if failure == "too many bits":
        return (
            f"**No embedding can exist.** {search.model.size:,} bits need a qubit each at least, "
            f"and the chip has {chip.qubit_count:,}. {smaller}"
        )
    if failure == "too many couplings":
        return (
            f"**No embedding can exist.** Q has {len(search.pairs):,} couplings, and the chip has "
            f"{len(chip.couplers):,} couplers. Use a smaller or sparser graph."
        )
    if failure == "deadline" and search.deadline < DEADLINES[-1]:
        step = "Press Embed again with a later deadline."
    else:
        step = f"Try the {untried_chip} chip." if untried_chip else smaller
    ending = f"in {search.deadline:g} s" if failure == "deadline" else "before minorminer gave up"
    return (
        f"**No embedding found** {ending}. That does not prove that there is none. "
        f"{search.model.size:,} chains must touch in {len(search.pairs):,} places without sharing "
        f"a qubit, and long chains block each other's way. {search.news} {step}"
    )
