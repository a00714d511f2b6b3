"""Five set-ups that each show one thing. Tests hold every claim over many seeds."""

from dataclasses import dataclass

from qubosa.anneal.settings import Settings


@dataclass(frozen=True)
class Lesson:
    """`settings` make the point, on the area's example ends; `contrast` is what to try next."""

    title: str
    question: str
    watch: str
    area: str
    settings: Settings
    contrast_label: str
    contrast: Settings
    contrast_watch: str


LESSONS = {
    "too-fast": Lesson(
        "Cooled too fast",
        "What does a quench leave behind?",
        "The temperature falls to its end in about 420 steps, before the loose ends can find each "
        "other or try another way round. Slow cooling on the same blocks finds the shortest route.",
        "helsinki-blocks",
        Settings("flip", alpha=0.99),
        "Cool slowly",
        Settings("flip"),
        "The same flips now spend thousands of steps at each temperature, and find the shortest.",
    ),
    "never-cooled": Lesson(
        "Never cooled",
        "Where does Table 2's schedule end on a city?",
        "The temperature ends hundreds of times above λ, so nearly every flip is accepted and the "
        "map stays noise. The best state is the random route that the run started from.",
        "helsinki",
        Settings("paper"),
        "Let it cool",
        Settings("flip"),
        "With a fitted schedule the noise dies away. Single flips still freeze above Dijkstra.",
    ),
    "small-penalty": Lesson(
        "λ too small",
        "Can a perfect search give a wrong answer?",
        "With λ = 800 m, taking no route costs 2λ = 1,600 m, less than any route here. The energy "
        "falls below Dijkstra's line: the annealer has found the true minimum of a wrong model.",
        "helsinki",
        Settings("route", penalty=800),
        "Raise λ to 1,200 m",
        Settings("route", penalty=1200),
        "Taking no route now costs 2,400 m, so the model's minimum is the shortest route.",
    ),
    "frozen-flips": Lesson(
        "Single flips freeze",
        "Why is one bit at a time not enough for a city?",
        "The penalty falls as the state cools, but it freezes above Dijkstra's line, because any "
        "change of route must first pay 2λ. Moves of many bits pay nothing, on the same QUBO.",
        "helsinki",
        Settings("flip"),
        "Use route moves",
        Settings("route"),
        "The QUBO is the same. A move now swaps a whole stretch, and need break nothing.",
    ),
    "proof": Lesson(
        "A proof without Dijkstra",
        "How can an annealer know that it is done?",
        "Each node learns a price, and the source's price is a bound that no route can beat. When "
        "the rising bound meets the best route the run stops; Dijkstra's line is only for us.",
        "gothenburg",
        Settings("multiplier", t0=3000, alpha=0.9998),
        "Try route moves",
        Settings("route"),
        "This method has no bound. It runs to its last step, and only Dijkstra can judge it.",
    ),
}
