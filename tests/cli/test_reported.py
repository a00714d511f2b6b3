"""Small files that each repeat a fault met with a real one, and the right answer for each."""

import json
from pathlib import Path

import pytest

from tests.network.samples import in_this_process  # noqa: F401

FOLDER = Path(__file__).parent / "reported"
P, Q, R = "50,10", "50,10.001", "50.001,10.001"
BY_TIME = "--weight=travel_time"

# The file, its ends and options; the right cost; and what a note must say.
ROUTES = [
    (f"dissolved_length.geojson {P} {Q}", 71.5, "'LENGTH' does not fit"),
    ("degrees_and_metres.csv 1 4", 152, "'length_m' and 'length' disagree"),
    ("osmnx_from_to.csv 1 3 --directed", 200, "from 'from' to 'to'"),
    ("arcs_no_oneway.geojson 1 3 --directed", 183, "one direction only"),
    ("gmns_blank_directed.csv 1 3 --directed", 200, "'directed' has blanks"),
    ("pgr_reverse_cost.csv 3 1 --directed", 20, "negative"),
    (f"geofabrik_ft_noB.geojson {P} {R} --directed", 182.7, "F is one-way along"),
    ("contraflow.osm 2 1 --directed --mode=bike", 71.5, ""),
    ("contraflow.osm 2 1 --directed --mode=drive", 293.9, ""),
    ("init_term_ids.geojson 2 3", 255, ""),
    (f"near_miss.geojson {P} {R}", 182.7, "closed at 1 place"),
    (f"crossing_no_vertex.geojson {P} {R}", 0, "other end. Streets that do not join"),
    (f"crossing_no_vertex.geojson {P} {R}", 0, "cross without a shared vertex"),
    ("count_line_unweighted.txt 5 4", 4, "size of the network"),
    ("id_first_no_header.txt 1 3 --columns=source=2,target=3,length=4", 3.5, ""),
    ("name_case.csv Plaza Park", 20, "'Market' and 'market' are two nodes"),
    ("osmnx_from_to.geojson 501 503 --directed", 183, ""),
    ("osmnx_from_to.geojson 501 503", 132, ""),
    ("tiny.gpkg 501 503", 183, ""),
    ("igraph_names.graphml Depot Park", 9, "'Depot' was taken as node n0"),
    ("two_label_columns.csv Depot Park", 9, "left out"),
    ("osm2pgrouting_ways.csv 1 3", 117.5, "length_m"),
    ("osm2pgrouting_ways.csv 1 3 --directed", 149.2, "closed"),
    ("pgr_negative_cost.csv 3 1 --directed", 2, "negative"),
    ("pgr_negative_cost.csv 1 3 --directed", 5, "negative"),
    (f"free_flow_time.csv 1 3 {BY_TIME}", 3, "no unit"),
    ("free_flow_time.csv 1 3 --weight=free_flow_time", 3, ""),
    (f"gmns_free_speed.csv 1 3 {BY_TIME}", 200, "as metres and 'free_speed' taken as km/h"),
    ("nx_default.edgelist 1 3", 7, ""),
    ("count_lines_algs4.txt 0 3", 1, "size of the network"),
    ("quoted_name.txt Depot Park", 5, ""),
    ("extra_columns_no_header.txt Mill Park --columns=source=1,target=2 --weight=3", 9, ""),
    (f"osmnx_no_index.csv {P} {R}", 182.7, "numbered from 1"),
    (f"tiny.kml {P} {R}", 183, ""),
    ("a_b_links.csv 1 3", 9, "'A' and 'B'"),
    ("a_b_links.csv 1 3 --columns=source=A,target=B --columns=length=CAPACITY", 900, ""),
    *((f"tiny{end} 1 3", 9, "") for end in ("_net.tntp", ".xlsx", ".gml", ".gexf", ".net")),
    ("tiny_nodelink.json 1 3", 9, ""),
    ("exponent.gml a c", 3e-5, ""),
    (f"kml_commas.kml {P} 50.001,10.002", 254.2, "commas between their points"),
    ("oneway_f_t_blank.zip 2 1 --directed", 299.8, "T is one-way against the line, a blank is two"),
    ("oneway_n_closed.zip 1 2 --directed", 299.8, "N is closed"),
    (f"travel_tim.zip 1 2 {BY_TIME}", 15, "'travel_tim', which states no unit"),
    ("confirmed_length.geojson 1 16", 9504, "shown without a unit"),
    ("thru_node_net.tntp 2 4 --directed", 900, "FIRST THRU NODE"),
    ("thru_node_net.tntp 2 4", 900, "FIRST THRU NODE"),
    ("thru_node_net.tntp 1 4 --directed", 0, "FIRST THRU NODE"),
    ("nodelink_old_ints.json 1 2", 2, "places in the list of nodes"),
    ("motorway.osm 2 1 --directed", 293.9, ""),
    ("stray_full_stop.csv Depot Park", 16, "'Mill' and 'Mill.' are two nodes"),
    ("padded_net.tntp 1 3 --nodes=padded_node.tntp", 5, ""),
    ("padded_net.tntp 1 3 --nodes=headless_node.tntp", 5, "as id, x and y"),
    ("xpos_edges.csv 1 3 --nodes=xpos_nodes.csv", 5, ""),
    ("xpos_edges.csv 1 3 --nodes=unit_in_cells.csv", 5, "table was not used"),
    ("tuple_ids.geojson 71 73", 254.2, ""),
    (f"ft_minutes.zip 1 2 --directed {BY_TIME}", 240, "'TF_MINUTES' is 'FT_MINUTES' for the way"),
    (f"inf_time_net.tntp 1 3 {BY_TIME}", 40, "closed: 1 case, such as from 3 to 4"),
    ("inf_time_net.tntp 1 3 --weight=free_flow_time", 40, "closes 1 edge"),
    ("inf_time_net.tntp 1 4", 5, ""),
    ("unit_in_cells.csv A C", 1550.5, ""),
    ("utf8_no_cpg.zip Süd 3", 199.8, "'Süd' was taken as node 1"),
    ("latin1_cpg_utf8.zip 1 3", 199.8, "read as Windows-1252"),
    *((f"{name} A C", 5, "") for name in ("strict.xlsx", "edges.xls", "edges.ods")),
    ("dict_of_dicts.json A C", 5, ""),
    ("nodelink_roads_key.json A C", 5000, ""),
    ("cytoscape.json a c", 5, ""),
]
REFUSALS = [
    ("cut_shp.zip 1 2", ".shp is cut short"),
    ("id_first_no_header.txt 1 3", "Choose the source, target and length columns"),
    ("extra_columns_no_header.txt Mill Park", "--columns source=1"),
    (f"maxspeed_mph.csv 1 2 {BY_TIME}", "have no unit"),
    ("tiny.tsp 1 3", "TSPLIB file, which describes a tour problem. Open it with"),
    ("tiny_sumo.net.xml 1 3", "SUMO network. Convert"),
    ("tiny_matsim.xml 1 3", "MATSim network. Convert"),
    ("a_b_links.csv 1 3 --weight=toll", "no column 'toll' to use as the cost. It has 'A', 'B'"),
    ("a_b_links.csv 1 3 --columns=A", "source=A,target=B"),
    ("a_b_links.csv 1 3 --columns=start=A", "one of source, target, length, direction"),
]


def arguments(case, folder=FOLDER):
    name, source, target, *options = case.split()
    return "solve", folder / name, "--from", source, "--to", target, *options


@pytest.fixture
def solve(qubosa_command):
    def run(case, folder=FOLDER):
        code, out, err = qubosa_command(*arguments(case, folder), "--json")
        assert (code, err) == (0, "")
        report = json.loads(out)
        assert report["cost"] == pytest.approx(report["dijkstra_cost"])
        return report["cost"], " ".join(report["notes"])

    return run


@pytest.mark.parametrize(("case", "cost", "note"), ROUTES, ids=[row[0] for row in ROUTES])
def test_the_right_route(solve, monkeypatch, case, cost, note):
    monkeypatch.chdir(FOLDER)
    found, notes = solve(case)
    assert found == pytest.approx(cost, abs=min(0.11, cost / 100))
    assert note in notes


@pytest.mark.parametrize(("case", "cause"), REFUSALS)
def test_the_right_refusal(refusal, case, cause):
    assert cause in refusal(*arguments(case))


def test_the_text_gives_the_notes_too(qubosa_command):
    out = qubosa_command(*arguments(f"crossing_no_vertex.geojson {P} {R}")).out
    assert "\nNote: The target was moved 132 m to node 1" in out
    assert "1 of 3 street segments were dropped" in out


@pytest.mark.parametrize("closed", ['v="busway"/>', 'v="residential"/><tag k="access" v="no"/>'])
def test_cars_keep_off_busways_and_closed_streets(solve, tmp_path, closed):
    text = (FOLDER / "contraflow.osm").read_text().replace('v="residential"/>', closed, 1)
    (tmp_path / "town.osm").write_text(text)
    assert solve("town.osm 5 6", tmp_path)[0] == pytest.approx(293.9 + 2 * 71.5, abs=0.2)


def test_the_ways_back_are_not_called_parallel_edges(qubosa_command):
    out = qubosa_command("info", FOLDER / "two_way_uneven.csv").out
    assert "ways back: 2" in out
    assert "parallel" not in out


@pytest.mark.parametrize(
    "text",
    [
        ",Park,Depot,Mill\nDepot,12,0,4\nMill,5,4,0\nPark,0,12,5",
        ",Park,Depot,Mill\nDepot,12,,4\nMill,5,4,\nPark,,12,5",
        "Park,Depot,Mill\nDepot,12,0,4\nMill,5,4,0\nPark,0,12,5",
        ",Depot,Mill,Park,Remarks\nDepot,0,4,12,closed on Sundays\nMill,4,0,5\nPark,12,5,0,gate",
        ",Depot,Mill,Park\nDepot,0,4,12,closed on Sundays\nMill,4,0,5\nPark,12,5,0",
        "Place,Remarks,Park,Mill,Depot\nDepot,old,12,4,0\nMill,,5,0,4\nPark,new,0,5,12",
        "No.,Place,Depot,Mill,Park\n1,Depot,0,4,12\n2,Mill,4,0,5\n3,Park,12,5,0",
    ],
)
def test_a_matrix_in_another_order_or_with_remarks(solve, tmp_path, text):
    (tmp_path / "matrix.csv").write_text(text)
    assert solve("matrix.csv Depot Park", tmp_path)[0] == 9
