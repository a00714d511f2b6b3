"""The lessons, in order. Tests hold each claim over many seeds, for the state that is shown."""

from dataclasses import dataclass, field, replace

from qubosa.anneal.settings import Settings


@dataclass(frozen=True)
class Lesson:
    """One screen. Its texts may hold <b> and <i>, and a blank line parts their paragraphs."""

    title: str
    question: str = ""
    setting: str = ""
    answer: str = ""
    # The runs on the city that it offers, by the words on their buttons.
    runs: dict[str, Settings] = field(default_factory=dict)
    # No other lesson relies on it, so a short class can skip it.
    optional: bool = False
    # Each click makes a new run, and adds its gap to a chart.
    builds_curve: bool = False


# At this λ the route never breaks.
ROUTE = Settings("block", 500, 0.99998, 100_000, 300_000, 0, start="route", moves="blocks")
TOUR = Settings("tour", 150, 0.99999, 3000, 1_000_000, 5)
TOUR_STEPS = 340_119
CAMERAS = Settings("flip", formulation="qubo")

LESSONS = {
    "qubo": Lesson(
        "Bits and energy",
        "Which bits give the lowest energy?",
        "We want the shortest route from s to t. <b>Dijkstra's algorithm</b> finds it at once, so "
        "we can check a very different method against it.\n\n"
        "Each street has a <b>bit</b> x: 1 for on, 0 for off. So has each <b>node</b>, where "
        "streets meet. A formula gives the bits an <b>energy</b>: the length that is on, plus a "
        "<b>penalty</b> of λ (lambda) or more for each broken rule, such as a dead end.",
        "Switch on s, a, b, t and the three streets between them. No penalty is left, so the "
        "energy is the route's length, 8 m. Penalties are added to lengths, so λ and energy are "
        "in metres too.\n\n"
        "No term multiplies more than two bits, and the rules are only penalties. That makes it a "
        "<b>QUBO</b>: quadratic unconstrained binary optimisation.",
    ),
    "step": Lesson(
        "Step by step",
        "Why ever accept a change for the worse?",
        "<b>Simulated annealing</b> repeats one <b>step</b>. It flips a random bit, from on to off "
        "or back, and finds the change in energy, ΔE. A fall is always kept. A rise is kept by "
        "chance, more often when the <b>temperature</b> T is high.\n\n"
        "Then T is multiplied by α (alpha), a number just under 1. The run ends when it is cold.",
        "From its first route, every flip raises the energy, so with T0 = 0.2 m the run never "
        "leaves it. With T0 = 8 m it climbs out and passes the 8 m route. It may end elsewhere, "
        "so it remembers its best.\n\n"
        "T is in metres because it is compared with ΔE: a rise of T metres is kept about one "
        "time in three.",
        optional=True,
    ),
    "move": Lesson(
        "One block move",
        "Can you reach the shortest route, if every move must shorten it?",
        "A <b>move</b> is a small change to the bits. To <b>flip</b> a bit is to switch it on or "
        "off. One flip alone would break this route, and cost a penalty.\n\n"
        "A <b>block move</b> flips all the streets around one block of houses. "
        "The route goes around the other side of the block, and stays whole."
        "\n\nClick a block beside the red route.",
        "No. Block A shortens the route to 170 m, and then every move makes it longer. Such a "
        "state is a <b>local minimum</b>.\n\n"
        "Now accept a longer route: click B, and then C. You reach the shortest, 140 m. "
        "<b>To get out of a local minimum, you must first go up.</b>",
    ),
    "temperature": Lesson(
        "Hold the temperature",
        "Which temperature gives the shortest route?",
        "This is Helsinki. At each <b>step</b>, the computer tries a random move. It always "
        "keeps a shorter route. It keeps a longer one by chance, more often when the "
        "<b>temperature</b> T is high.\n\n"
        "It never sees Dijkstra's yellow route. The <b>gap</b> says how much longer the red one "
        "is. Drag T, and make the gap small.",
        "No single one does it well. When it is hot, the route goes everywhere and never rests. "
        "When it is suddenly cold, the route usually stops in a local minimum.\n\n"
        "<b>Start hot, and cool slowly.</b> The route first finds the right part of town, and "
        "then the right streets. That is <b>simulated annealing</b>. The next lesson tests it "
        "against a simpler idea.",
    ),
    "t0": Lesson(
        "The first temperature, T0",
        "Can we skip the heat, and start cold?",
        "From now on, T falls by itself. <b>T0</b> is its temperature at the first "
        "step.\n\n"
        "All three runs take the same number of steps. The third has no heat at all, but starts "
        "again from a new random route 60 times, and keeps its best. These are <b>cold "
        "restarts</b>.",
        "Not with one start. The cold run goes down for a moment, and then stays in a local "
        "minimum. The hot run accepts longer routes at first, and usually gets out.\n\n"
        "But on this small problem, cold restarts do as well as heat. <b>Heat is only worth "
        "something where it beats them</b>, and that takes a harder problem.",
        {
            "T0 = 5 m": replace(ROUTE, t0=5),
            "T0 = 500 m": ROUTE,
            "Cold restarts": ROUTE.with_no_heat(60),
        },
    ),
    "tour": Lesson(
        "Many stops",
        "Dijkstra wins on a route. What about 150 stops?",
        "For a route, use Dijkstra's algorithm: it is exact, and faster than this annealer.\n\n"
        "A <b>tour</b> visits many <b>stops</b> and returns. Dijkstra finds each <b>leg</b> from "
        "one stop to the next, but not the best order, and there are about 10²⁶⁰ orders. Here a "
        "move reverses a part of the order.",
        "Annealing usually comes within 1% of the shortest tour. It needed only a new energy and "
        "a new move, and that is why people use it.\n\n"
        "The yellow tour is from an exact solver, made for tours. Many problems have no such "
        "solver.",
        {"Anneal": TOUR},
    ),
    "alpha": Lesson(
        "The cooling rate, α",
        "What do you get for cooling ten times more slowly?",
        "Each step multiplies T by the <b>cooling rate α</b> (alpha). Every run here cools from "
        "150 m to 5 m, so one more 9 in α means ten times the steps.\n\n"
        "Each click makes a new run, and adds a dot. Try every α a few times. The cold "
        "restarts get as many steps as the slowest cooling.",
        "A better tour, on average. One run can be lucky, but the mean gap falls with every 9. "
        "<b>Slower cooling buys a better answer</b>, and each gain is smaller than the last.\n\n"
        "The slowest cooling also beats cold restarts. <b>Heat wins where stops are many or steps "
        "are few.</b>",
        {f"α = {alpha}": replace(TOUR, alpha=alpha) for alpha in (0.99, 0.999, 0.9999, 0.99999)}
        | {"Cold restarts": replace(TOUR, max_steps=TOUR_STEPS).with_no_heat()},
        builds_curve=True,
    ),
    "lambda": Lesson(
        "The penalty, λ",
        "Is a lower energy always a better answer?",
        "A tour must visit every stop. In a QUBO that rule is only a penalty: a move may skip a "
        "stop, save its two legs, and pay twice the penalty <b>λ</b>.\n\n"
        "T0 and α steer the search, but λ changes the energy itself. Try a small λ, also with ten "
        "times the steps, and a large one.",
        "No. With λ = 100 m, it is cheaper to pay for some stops than to drive to them. The "
        "energy falls below the shortest tour's, and the result is no tour at all.\n\n"
        "Slower cooling does not help, because the formula is wrong. <b>λ must make a broken rule "
        "cost more than it saves.</b>",
        {
            "λ = 100 m": replace(TOUR, penalty=100),
            "λ = 100 m, slowly": replace(TOUR, penalty=100, alpha=0.999999, max_steps=10**7),
            "λ = 3,000 m": TOUR,
        },
    ),
    "cameras": Lesson(
        "The range of λ",
        "Which values of λ work?",
        "Here is a new QUBO. Each corner has a bit: 1 for a <b>camera</b>. We want few cameras, so "
        "each costs 1. Every street needs a camera at one of its ends, and each street without "
        "one costs λ.\n\n"
        "A step flips one random bit. Each click makes a new run, and adds a dot.",
        "<b>λ must be above 1, and is best just above it.</b> Below 1, a camera costs more than "
        "the street that it would watch, so streets stay unwatched.\n\n"
        "With a large λ, every run is valid but uses more cameras. To move a camera, single flips "
        "must add one first or break a rule, and breaking one is then too costly.",
        {
            f"λ = {penalty:g}": replace(CAMERAS, penalty=penalty)
            for penalty in (0.5, 0.9, 1.2, 3, 30)
        },
        builds_curve=True,
    ),
    "schedule": Lesson(
        "Single flips",
        "Can a route be found by flipping one bit at a time?",
        "This app began with a research paper that does so; block moves and tours are our "
        "additions. Try its T0, α and λ, and then values that we fitted to this map.\n\n"
        "The third run uses another QUBO of ours, with a bit for each block. It makes 32 searches, "
        "and you watch one.",
        "The paper's values never cool: T ends at 42 million metres. Fitted values do cool, but "
        "one flip cannot move a route without breaking it, and that penalty is too high to climb."
        "\n\nWith a bit for each block, one flip is a block move, and the best search "
        "finds the shortest route. <b>The QUBO matters as much as the cooling.</b>",
        {
            "The paper's values": Settings("paper"),
            "Fitted values": Settings("flip", penalty=3000),
            "A bit for each block": Settings("flip", formulation="cycle"),
        },
        optional=True,
    ),
    "proof": Lesson(
        "A proof",
        "Without the yellow line, how could a run know that it is done?",
        "Most QUBOs have no exact answer to compare with.\n\n"
        "This method of ours gives each node a <b>multiplier</b>: a guess at its distance to the "
        "target. It starts near the distance in a straight line, and rises as the method explores. "
        "The method drops nodes that cannot help.",
        "The source's multiplier never rises past the length of any route, so it is a "
        "<b>lower bound</b>. When a route is as short as the bound, it is proven shortest, and "
        "the run stops.\n\n"
        "This is an auction algorithm, and its proof needs no heat. Annealing alone may find the "
        "best answer, but cannot tell you that it has.",
        {"Find and prove": Settings("multiplier")},
        optional=True,
    ),
    # It has its own words.
    "challenge": Lesson("The challenge"),
}
# Keys that released links may hold, and the lessons that now show their runs.
FORMER_KEYS = {"success": "t0", "formula": "schedule"}
