"""The lessons, in order. Tests hold each claim over many seeds, for the state that is shown."""

from dataclasses import dataclass, field, replace

from qubosa.anneal.settings import Settings


@dataclass(frozen=True)
class Lesson:
    """One screen. Its texts may hold <b> and <i>, and a blank line parts their paragraphs."""

    title: str
    question: str
    setting: str
    answer: str
    # The runs on the city that it offers, by the words on their buttons.
    runs: dict[str, Settings] = field(default_factory=dict)


GOOD = Settings("block", t0=1300, alpha=0.99999, penalty=3000)
FLIPS = Settings("flip", penalty=GOOD.penalty)

LESSONS = {
    "qubo": Lesson(
        "What a QUBO is",
        "Which switches give the lowest energy?",
        "We want the shortest way from s to t. Each street and each crossing has a switch: a "
        "<b>bit</b> x that is 1 for on and 0 for off. Click them.\n\n"
        "A formula scores the bits with an <b>energy</b>: the length that is on, plus a fine of "
        "at least λ (lambda) for each fault, such as a dead end. A route's crossings must be "
        "on too.",
        "Switch on s, a, b, t and the three streets between them. No fine is left, so the energy "
        "is the route's length, 8 m. Fines are added to lengths, so λ and energy are in metres "
        "too.\n\n"
        "No term multiplies more than two bits, and the rules are only fines. That makes it a "
        "<b>QUBO</b>: quadratic unconstrained binary optimisation. Our other pages say node for "
        "crossing, edge for street, and penalty for fine.",
    ),
    "step": Lesson(
        "One step at a time",
        "Why ever accept a change for the worse?",
        "<b>Simulated annealing</b> flips one random bit and finds the change in energy, ΔE. "
        "A fall is always kept. A rise is kept by chance, more often when the <b>temperature</b> "
        "T is high: the Metropolis rule. Then T is multiplied by α, just under 1."
        " The list counts steps as k, and stops at a least T or a last k.",
        "From its first route, every flip goes uphill, so with T0 = 0.2 m the run never leaves it. "
        "With T0 = 8 m it climbs out and passes the 8 m route. It may freeze elsewhere, so it "
        "remembers its best.\n\n"
        "T is in metres because it is compared with ΔE: a rise of T metres is kept about one "
        "time in three.",
    ),
    "temperature": Lesson(
        "Hold the temperature",
        "Cold keeps only improvements. So why not go cold at once?",
        "This is Helsinki, with 986 bits. The annealer is never shown the yellow route. Here a "
        "step tries a street, the streets round a block of houses, or, when cool, a way round "
        "several.\n\n"
        "A purple dot is a broken crossing, most often the <b>loose end</b> of a line. Drag T, or "
        "try a <b>quench</b>: from hot to cold in an instant.",
        "A quench from the hot, melted state usually freezes with no route. The pieces shrink "
        "away before they can join the two ends.\n\n"
        "Near T = 1,000 m, loose ends still wander until they meet, but new ones seldom appear. "
        "Careful cooling spends time there. Once the ends are joined, the detours usually "
        "finish the job even after a quench.",
    ),
    "success": Lesson(
        "A run that succeeds",
        "Which goes first: the broken crossings, or the stray loops?",
        "Now the cooling is automatic, and three numbers rule it. T starts at <b>T0</b> = "
        "1,300 m. Each step multiplies it by the cooling rate <b>α</b> (alpha) = 0.99999. Each "
        "fault is fined at least <b>λ</b> = 3,000 m.\n\n"
        "The run starts from random bits. Afterwards, drag back through it.",
        "The broken crossings. Each costs at least 3,000 m, so they go while it is still hot. "
        "A loop round a block costs only its few hundred metres, and lasts until T is far "
        "lower.\n\n"
        "Cooling settles the dear things first and the cheap things last. What remains is the "
        "shortest route, 2,097 m.",
        {"Anneal": GOOD},
    ),
    "t0": Lesson(
        "T0 too low",
        "Can we skip the heat, and start cool?",
        "<b>T0</b> is the temperature at the first step. It sets how big a rise in energy the "
        "run can afford at the start.\n\nOnly T0 differs between these two runs.",
        "No. To reach the target, a loose end must grow street by street, and every street is a "
        "rise in energy. At 40 m it shrinks back long before it gets there.\n\n"
        "The run freezes with every street off, and pays the fine at both ends. <b>T0 must be "
        "high enough to climb the hills between the start and a good answer.</b>",
        {"T0 = 40 m": replace(GOOD, t0=40), "T0 = 1,300 m": GOOD},
    ),
    "alpha": Lesson(
        "Cooling too fast",
        "It starts hot enough. Does it matter how fast it cools?",
        "Each step multiplies T by <b>α</b>. With 0.999, T halves every 700 steps. With 0.99999 "
        "it halves every 70,000.\n\nOnly α differs between these two runs.",
        "Yes. Loose ends wander at random, and need many thousands of hot steps to meet. With "
        "α = 0.999 the heat is gone before they do, and more steps in the cold would not "
        "help.\n\n"
        "<b>α sets how long the run stays at each temperature.</b> Closer to 1 is surer, and "
        "slower: here it takes a hundred times the steps.",
        {"α = 0.999": replace(GOOD, alpha=0.999), "α = 0.99999": GOOD},
    ),
    "lambda": Lesson(
        "λ too small",
        "Can the energy fall below the shortest route's?",
        "<b>λ</b> is the fine for a fault. T0 and α steer the search, but λ changes the formula "
        "that is searched.\n\nOnly λ differs between these two runs.",
        "Yes, by cheating. With every street off, the only cost is a fine at each end: 2λ = "
        "200 m, far less than the 2,097 m of the route. The annealer has found the true minimum "
        "of the wrong formula.\n\n"
        "<b>λ must make cheating dearer than the honest answer.</b> Here that means more than "
        "half the shortest route.",
        {"λ = 100 m": replace(GOOD, penalty=100), "λ = 3,000 m": GOOD},
    ),
    "schedule": Lesson(
        "The paper's schedule",
        "Ten million steps: is that enough to cool a city?",
        "The research paper behind this app flips one bit a step, as in lesson 2. It starts from "
        "a random route, and its recipe makes T0 higher and the cooling slower as the map grows."
        "\n\nOn Helsinki, that gives T0 = 431 million metres.",
        "Not at this rate. T ends at 42 million metres, over a thousand times the paper's λ. "
        "Nearly every flip is kept, so the map stays noise, and nothing beats the route that it "
        "started from.\n\n"
        "With our fitted values the same flips do cool, and the noise dies away. Yet they still "
        "miss the shortest route. The next lesson asks why.",
        {"The paper's values": Settings("paper"), "Fitted values": FLIPS},
    ),
    "move": Lesson(
        "A better move",
        "Why do single flips freeze, even when cooled well?",
        "A <b>move</b> is the change that one step tries. The paper's is a single flip. Ours, "
        "from lessons 3 to 7, can flip all the streets round a block. It also favours loose ends, "
        "and tries detours once it is cool.\n\nBoth runs have the same QUBO.",
        "One flip cannot shift a route or remove a loop without first breaking it, for a fine of "
        "2λ = 6,000 m. When T is low enough to care about 100 m of street, that wall is far too "
        "high. A random flip also seldom touches a loose end, so some runs never join "
        "the two ends.\n\n"
        "A block move can go straight from one unbroken state to another. It pays no fine, and "
        "still works in the cold.",
        {"Single flips": FLIPS, "Block moves": GOOD},
    ),
    "formula": Lesson(
        "A better QUBO",
        "Can single flips succeed, if the bits mean something else?",
        "Our second QUBO starts from any route, and has a bit for each block. Flipping it swaps "
        "the streets round that block between on and off.\n\n"
        "On it, we run 32 searches side by side. You watch one, and then see the best state that "
        "any of them passed.",
        "Yes. No flip can part the two ends, so there are no faults, no λ and no wall. The "
        "986 bits become 145, a few of them helpers.\n\n"
        "One search usually ends on a longer route, but the best of the 32 is nearly "
        "always the shortest. How you write the problem matters as much as how you cool it.",
        {"A bit a street": FLIPS, "A bit a block": Settings("flip", formulation="cycle")},
    ),
    "proof": Lesson(
        "A proof",
        "Without the yellow line, how could a run know that it is done?",
        "The yellow route comes from Dijkstra's algorithm, which is exact. Most QUBOs have no "
        "such judge.\n\n"
        "This method of ours gives each crossing a price: a guess at its distance to the target. "
        "Prices start near the distance as the crow flies. They rise as it explores, and it "
        "drops crossings that cannot help.",
        "The source's price never rises past the length of any route, so it is a "
        "<b>lower bound</b>. When a route is as short as the bound, it is proven shortest, and "
        "the run stops.\n\n"
        "This is an auction algorithm with a warm-up, and its proof needs no heat. Annealing "
        "alone may find the best answer, but cannot tell you that it has.",
        {"Find and prove": Settings("multiplier")},
    ),
}
