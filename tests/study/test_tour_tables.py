"""A table as the whole problem, against every order and TSPLIB's published figures."""

import io
import math
from itertools import permutations

import numpy as np
import pytest

import qubosa
from benchmarks.tsplib import OPTIMA

TABLE = np.array([[0, 3, 8, 5], [3, 0, 2, 9], [8, 2, 0, 4], [5, 9, 4, 0]])


def problem_from(text):
    return qubosa.tour_problem(io.BytesIO(text.encode()))


def shortest(table):
    orders = np.array([(0, *rest) for rest in permutations(range(1, len(table)))])
    return table[orders, np.roll(orders, -1, axis=1)].sum(axis=1).min()


@pytest.mark.parametrize("seed", range(16))
def test_zero_one_way_and_missing_legs_give_the_best_of_all_orders(seed):
    draw = np.random.default_rng(seed)
    table = draw.integers(0, 9, (8, 8)).astype(float)
    table[draw.random((8, 8)) < seed / 24] = math.inf
    if shortest(table) == math.inf:
        with pytest.raises(qubosa.EndsError, match="allows no tour"):
            qubosa.tour_problem(table)
    else:
        tour = qubosa.tour_problem(table).anneal()
        assert (tour.cost, tour.proven) == (shortest(table), True)


@pytest.mark.parametrize("none", ["inf", "", "None", "-", "NaN", "-1", "999999", "1e30"])
def test_a_missing_leg_is_never_driven_however_it_is_written(none):
    problem = problem_from(f"0,1,{none},50\n{none},0,1,2\n1,{none},0,60\n70,1,{none},0")
    assert problem.anneal().cost == 50 + 1 + 1 + 1
    assert problem.anneal().t0 < 500


@pytest.mark.parametrize("seed", range(10))
def test_a_proof_tells_near_ties_apart_and_agrees_with_the_verdict(seed):
    table = 1000 + 1e-4 * np.random.default_rng(seed).random((9, 9))
    problem = qubosa.tour_problem(np.minimum(table, table.T) if seed % 2 else table)
    problem.search(600)
    best = shortest(problem.model.table)
    assert problem.reference.cost == pytest.approx(best, rel=1e-9, abs=0)
    for tour in (problem.anneal(), problem.anneal(max_steps=5, t0=0)):
        assert (
            tour.proven == (tour.verdict.outcome == "optimal") == (tour.cost <= best * (1 + 1e-9))
        )


@pytest.mark.parametrize(
    ("layout", "figures"),
    [
        ("FULL_MATRIX", "0 3 8 5 3 0 2 9 8 2 0 4 5 9 4 0"),
        *((name, "3 8 5 2 9 4") for name in ("UPPER_ROW", "LOWER_COL")),
        *((name, "3 8 2 5 9 4") for name in ("LOWER_ROW", "UPPER_COL")),
        *((name, "0 3 8 5 0 2 9 0 4 0") for name in ("UPPER_DIAG_ROW", "LOWER_DIAG_COL")),
        *((name, "0 3 0 8 2 0 5 9 4 0") for name in ("LOWER_DIAG_ROW", "UPPER_DIAG_COL")),
    ],
)
def test_every_layout_of_a_matrix(layout, figures):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    wrapped = figures.replace(" 5 ", "\n5\n")
    assert (problem_from(f"{head}EDGE_WEIGHT_SECTION\n{wrapped}\nEOF").model.table == TABLE).all()


@pytest.mark.parametrize(
    ("measure", "legs"), [("EUC_2D", [3, 10]), ("CEIL_2D", [3, 11]), ("ATT", [1, 4])]
)
def test_distances_are_rounded_as_specified(measure, legs):
    text = f"EDGE_WEIGHT_TYPE: {measure}\nNODE_COORD_SECTION\n1 0 0\n2 2.5 0\n3 0 10.2\n"
    assert problem_from(text).model.table[0, 1:].tolist() == legs


@pytest.mark.parametrize(
    "name", ["berlin52", "ulysses16", "gr17", "bays29", "brg180", "br17", "ftv70", "kro124p"]
)
def test_a_published_optimum_is_proven(shared_data, name):
    problem = qubosa.tour_problem(next((shared_data / "tsplib").glob(f"{name}.*tsp")))
    problem.search(600)
    assert problem.reference.cost == OPTIMA[name]


@pytest.mark.parametrize(("name", "length"), [("att532", 309636), ("pcb442", 221440)])
def test_the_specifications_own_checks(shared_data, name, length):
    table = qubosa.tour_problem(shared_data / "tsplib" / f"{name}.tsp").model.table
    assert np.roll(table, -1, axis=1).trace() == length


@pytest.mark.parametrize("name", ["berlin52", "ulysses16"])
def test_a_published_tour_is_a_reference(shared_data, name):
    files = (shared_data / "tsplib" / f"{name}.{end}" for end in ("tsp", "opt.tour"))
    assert qubosa.tour_problem(next(files), reference=next(files)).reference.cost == OPTIMA[name]


FULL = ["0,1,9,2", "1,0,3,9", "9,3,0,4", "2,9,4,0"]


def labelled(head, names):
    return [
        *filter(None, [head]),
        *(f"{name},{row}" for name, row in zip(names, FULL, strict=True)),
    ]


@pytest.mark.parametrize(
    "lines",
    [
        FULL,
        ["4", *(row.replace(",", " ") for row in FULL)],
        ["0,1,2,3", *FULL],
        [row.replace("0", "") for row in FULL],
        [row.replace("0", "-") for row in FULL],
        *(labelled(head, "0123") for head in (",0,1,2,3", "0,1,2,3", "", "from,A,B,C,D")),
        *(labelled(head, "ABCD") for head in (",a,b,c,d", "A,B,C,D", "", "from,1,2,3,4")),
        [",B,A,C,D", "A,1,0,9,2", "B,0,1,3,9", "C,3,9,0,4", "D,9,2,4,0"],
        ["0", "1,0", "9,3,0", "2,9,4,0"],
        ["1", "9 3", "2 9 4"],
        ["0 1 9 2", "0 3 9", "0 4", "0"],
        [row.replace(",", ";").replace("3", "3,0") for row in FULL],
        ["A", "B,1", "C,9,3", "D,2,9,4"],
    ],
    ids="/".join,
)
def test_one_table_with_and_without_names_and_halves(lines):
    table = problem_from("\n".join(lines)).model.table
    assert table.tolist() == [list(map(int, row.split(","))) for row in FULL]


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n3,0\n3,4",
        "A,0,0\nB,3,0\nC,3,4",
        "0,0,A\n3,0,B\n3,4,C\n0,0,D",
        "city,x,y\nA,0,0\nB,3,0\nC,3,4\nTotal,6,4",
    ],
)
def test_points_on_a_plane(text):
    assert problem_from(text).anneal().cost == 12


@pytest.mark.parametrize("head", ["from,to,km\n", ""])
def test_a_list_of_legs_is_not_taken_for_points(head):
    with pytest.raises(qubosa.NetworkError, match="one leg in each line"):
        problem_from(f"{head}1,2,1\n2,3,3\n3,4,4\n4,1,2\n1,3,9")


def test_a_saved_table_keeps_its_names_missing_legs_and_reference():
    text = b",A,B,C,D\nA,0,1,,2\nB,1,0,3,9\nC,9,3,0,4\nD,2,9,4,0"
    tour = qubosa.tour_problem(io.BytesIO(text), reference=[*"ABDC"]).anneal(max_steps=999)
    opened = qubosa.open_run(qubosa.save_run(tour)).result
    assert (opened.names, opened.cost) == (tour.names, 10)
    assert opened.model.given_table[0].tolist() == [0, 1, math.inf, 2]
    assert "Your reference" in str(opened)


@pytest.mark.parametrize(
    ("text", "cost", "said"),
    [
        ("id,X (m),Y (m),demand\n1,0,0,5\n2,3,0,6\n3,3,4,7\n4,0,4,8", 14, ""),
        (",A,B,C,Total\nA,0,5,7,12\nB,5,0,3,8\nC,7,3,0,10\nTotal,12,8,10,30", 15, "total"),
        ("0,1,2,3\n1,0,5,7\n2,5,0,3\n3,7,3,0", 15, "stops' numbers"),
        ("0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0", 6, ""),
        ("Ort;Breite;Länge\nA;50,5;8,5\nB;53,5;8,5\nC;53,5;12,5", 12, "If they are degrees"),
    ],
)
def test_tables_that_look_like_others(text, cost, said):
    problem = problem_from(text)
    assert problem.anneal().cost == cost and said in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,east,north,demand\n1,0,0,5\n2,3,0,6\n3,3,4,7\n4,0,4,8", "stop to itself"),
        ('<?xml version="1.0"?><gpx><wpt lat="1" lon="2"/></gpx>', "--stops"),
        ('[{"lat": 1, "lon": 2}]', "--stops"),
    ],
)
def test_files_that_are_no_table_of_legs(text, words):
    with pytest.raises(qubosa.NetworkError, match=words):
        problem_from(text)
