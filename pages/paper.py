"""What the paper claims, and its figures and tables made again, to hold next to the preprint."""

import streamlit as st

from qubosa.study.paper import CITATION, DIFFERENCES
from qubosa.ui.paper import STYLE
from qubosa.ui.paper.figures import show_figure_1, show_figure_2, show_figure_3
from qubosa.ui.paper.performance import show_table_3
from qubosa.ui.paper.scene import show_scene
from qubosa.ui.paper.tables import show_tables_1_and_2
from qubosa.ui.shell import open_page
from qubosa.ui.tabs import choose_tab
from qubosa.ui.text import plain

ROUTE, STREETS, TIE, SETUP, RESULTS, _ = PARTS = (
    "The route (Figure 3)",
    "The streets (Figure 2)",
    "A tie (Figure 1)",
    "The setup (Tables 1 and 2)",
    "The results (Table 3)",
    "Where we differ",
)

visit = open_page()
st.html(STYLE)
part = choose_tab("Part of the paper", PARTS, key="paper_part")

if part == ROUTE:
    show_figure_3(visit)
elif part == STREETS:
    show_figure_2(show_scene(visit))
elif part == TIE:
    show_figure_1()
elif part == SETUP:
    show_tables_1_and_2(show_scene(visit))
elif part == RESULTS:
    show_table_3(visit, show_scene(visit))
else:
    points = (f"- **{plain(point)}** {plain(detail)}" for point, detail in DIFFERENCES.items())
    st.container(key="differences").markdown("\n".join(points))
    st.caption("The whole list, with a way to check each point, is in `docs/paper.md`.")

st.caption(plain(CITATION))
