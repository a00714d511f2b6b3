"""The five nodes, their formula and Algorithm 1, as markup that scales with the screen."""

from collections.abc import Sequence

import numpy as np

from qubosa.arrays import Bits
from qubosa.formatting import format_number
from qubosa.qubo.model import Qubo
from qubosa.study.lessons import toy
from qubosa.study.lessons.toy import Moment, Step, energy_of

SCALE = 100
CHANCE = "e<sup>−ΔE/T</sup>"
# Algorithm 1 by the paper's line numbers, with each line's depth, less the lines that only close.
ALGORITHM = {
    1: (0, "T ← T0, k ← 1, best ← x"),
    2: (0, "<b>while</b> T &gt; T<sub>min</sub> and k &lt; k<sub>max</sub>"),
    3: (1, "x&prime; ← x, one bit flipped"),
    4: (1, "ΔE ← E(x&prime;) − E(x)"),
    5: (1, "<b>if</b> ΔE &lt; 0"),
    6: (2, "x ← x&prime;"),
    7: (1, f"<b>else if</b> random u &lt; {CHANCE}"),
    8: (2, "x ← x&prime;"),
    10: (1, "<b>if</b> E(x) &lt; E(best)"),
    11: (2, "best ← x"),
    13: (1, "T ← αT, k ← k + 1"),
    15: (0, "<b>return</b> best"),
}


def graph_svg(model: Qubo, bits: Bits, *, ringed: int | None = None, switches: bool = False) -> str:
    """Draw the bits on their graph. With `switches`, each carries its variable as `data-pick`."""
    network, size = model.network, model.network.node_count
    places = network.positions * [SCALE, -SCALE]
    tails, heads = places[network.tails], places[network.heads]
    centres = np.concatenate([places, (tails + heads) / 2])
    shapes = [
        f'<path class="street{" on" * int(on)}" d="M{x1} {y1}L{x2} {y2}"/>'
        for (x1, y1), (x2, y2), on in zip(tails, heads, bits[size:], strict=True)
    ]
    shapes += [
        f'<circle class="fault" cx="{x}" cy="{y}" r="26"/>'
        for x, y in places[model.decode(bits).violations > 0]
    ]
    roles = {model.source_index: " source", model.target_index: " target"}
    for variable, (x, y) in enumerate(centres):
        if variable < size:
            face = f'<circle r="17"/><text>{network.node_ids[variable]}</text>'
        else:
            length = _metres(network.costs[variable - size])
            face = f'<rect x="-20" y="-12" width="40" height="24" rx="6"/><text>{length}</text>'
        ring = '<circle class="ring" r="29"/>' if variable == ringed else ""
        switch = (
            f'data-pick="{variable}" role="switch" tabindex="0" aria-label='
            f'"{model.variable_name(variable)}" aria-checked="{str(bool(bits[variable])).lower()}"'
        )
        kind = f"bit{' on' * int(bits[variable])}{roles.get(variable, '')}"
        place = f'transform="translate({x} {y})"'
        shapes.append(f'<g class="{kind}" {place} {switch * switches}>{ring}{face}</g>')
    corner, span = places.min(axis=0) - 32, np.ptp(places, axis=0) + 64
    box = " ".join(map(str, [*corner, *span]))
    return f'<svg class="toy" viewBox="{box}" aria-label="Five crossings">{"".join(shapes)}</svg>'


def formula_html(model: Qubo, bits: Bits, reading: str) -> str:
    """Write the energy term by term. Each end's term takes its λ of the offset, so none is < 0."""
    network, size, state = model.network, model.network.node_count, model.decode(bits)
    ids = network.node_ids
    edges = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    names = [*ids, *(f"{ids[tail]}{ids[head]}" for tail, head in edges)]
    x = [
        f'<var class="{"on" * int(on)}">x<sub>{name}</sub></var>'
        for name, on in zip(names, bits, strict=True)
    ]
    length = " + ".join(f"{cost:g}{x[size + edge]}" for edge, cost in enumerate(network.costs))
    rows = [_term("Length of the streets that are on", length, state.length_energy, "")]
    rules = {model.source_index: "on, with one street", model.target_index: "on, with one street"}
    for node in range(size):
        streets = "".join(f" − {x[size + edge]}" for edge, ends in enumerate(edges) if node in ends)
        if node in rules:
            formula = f"+ λ[1 − {x[node]} + ({x[node]}{streets})²]"
        else:
            formula = f"+ λ(2{x[node]}{streets})²"
        rule = f"Fine, unless {ids[node]} is {rules.get(node, 'on with two, or off with none')}"
        fine = model.penalty * state.violations[node]
        rows.append(_term(rule, formula, fine, "fined" if fine else ""))
    total = f"<b>Energy</b>, with λ = {_metres(model.penalty)}"
    rows.append(_term(total, f"<b>{reading.capitalize()}</b>", state.energy, "total"))
    return f'<table class="formula">{"".join(rows)}</table>'


def step_html(steps: Sequence[Step], now: Moment) -> str:
    """Show the graph and the throw of the dice beside Algorithm 1, as they are at this moment."""
    step = steps[now.number - 1]
    moved = now.line >= (6 if step.change < 0 else 8)
    state = step.next_state if moved else step.state
    best = step.next_best if now.line >= 11 else step.best
    ended = now.line == toy.RETURN_LINE
    graph = graph_svg(
        toy.toy_model(),
        toy.bits_of(best if ended else state),
        ringed=step.variable if 3 <= now.line <= 8 else None,
    )
    if ended:
        last = _metres(energy_of(state))
        reading = f"This is the best state, at <b>{_metres(energy_of(best))}</b>. The last: {last}."
    else:
        reading = (
            f"Step {now.number:,} · energy <b>{_metres(energy_of(state))}</b> · "
            f"best so far {_metres(energy_of(best))}"
        )
    notes = _notes(step, now.number)
    passed = (
        {now.line} if now.line in (1, toy.RETURN_LINE) else {n for n in step.lines if n <= now.line}
    )
    rows = "".join(
        f'<tr class="{"lit" if line == now.line else "passed" * (line in passed)}"><td>{line}</td>'
        f'<td style="padding-left:{depth + 0.3}em">{code}</td>'
        f"<td>{notes[line] if line in passed else ''}</td></tr>"
        for line, (depth, code) in ALGORITHM.items()
    )
    return (
        f'<div>{graph}<p class="reading">{reading}</p>{_dice(step, now.line)}</div>'
        f'<table class="algorithm"><caption>The paper\'s Algorithm 1</caption>{rows}</table>'
    )


def _notes(step: Step, number: int) -> dict[int, str]:
    """Say what each line finds in this step."""
    name = toy.toy_model().variable_name(step.variable).split()[1]
    before, after = energy_of(step.state), energy_of(step.proposal)
    verdict = "yes" if step.accepted else "no: refuse"
    return {
        1: f"T = {_metres(step.temperature)}",
        2: f"T = {_metres(step.temperature, 4)}",
        3: f"try {name} {'on' if step.proposal > step.state else 'off'}",
        4: f"{after:g} − {before:g} = {_metres(step.change)}",
        5: "yes" if step.change < 0 else "no",
        6: "keep the flip",
        7: verdict,
        8: "keep the flip",
        10: "yes" if step.next_best != step.best else "no",
        11: _metres(energy_of(step.next_best)),
        13: f"T = {_metres(toy.ALPHA * step.temperature, 4)}",
        15: f"after {number:,} steps",
    }


def _dice(step: Step, line: int) -> str:
    """Draw the range of u from 0 to 1, the part of it that keeps the flip, and where u fell."""
    chance, mark, words = 0.0, "", "The chance of keeping a flip will show here."
    if 4 <= line < toy.RETURN_LINE:
        chance, words = step.chance, "Downhill, so the flip is always kept."
        if step.change >= 0:
            power = f"e<sup>−{step.change:g}/{format_number(step.temperature)}</sup>"
            words = f"Chance of keeping it: {CHANCE} = {power} = <b>{format_number(chance)}</b>"
            if line >= 7:
                mark = f'<span style="left:{step.draw:.1%}">u = {step.draw:.3f}</span>'
    return (
        f'<div class="dice"><p>{words}</p><div><i style="width:{chance:.1%}"></i>{mark}</div>'
        "<p><span>0 · keep</span><span>refuse · 1</span></p></div>"
    )


def _term(name: str, formula: str, energy: float, kind: str) -> str:
    cells = f"<td><small>{name}</small>{formula}</td><td>{_metres(energy)}</td>"
    return f'<tr class="{kind}">{cells}</tr>'


def _metres(value: float, digits: int = 3) -> str:
    return f"{format_number(value, digits).replace('-', '−')} m"
