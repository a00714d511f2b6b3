"""The paper's figures and tables, made again, to hold next to the preprint."""

import streamlit as st

from qubosa.study.paper import CITATION, DIFFERENCES
from qubosa.ui.paper.figures import show_figure_1, show_figure_2, show_figure_3
from qubosa.ui.paper.parts import STYLE
from qubosa.ui.paper.performance import show_table_3
from qubosa.ui.paper.scene import show_scene
from qubosa.ui.paper.tables import show_tables_1_and_2
from qubosa.ui.shell import open_page
from qubosa.ui.text import plain

PARTS = ("Figure 1", "Figure 2", "Figure 3", "Tables 1 and 2", "Table 3", "Differences")

visit = open_page()
st.html(STYLE)
part = st.segmented_control(
    "Part of the paper",
    PARTS,
    default="Figure 2",
    required=True,
    key="paper_part",
    label_visibility="collapsed",
    persist_state="session",
)

if part == "Figure 1":
    show_figure_1()
elif part == "Figure 2":
    show_figure_2(show_scene(visit))
elif part == "Figure 3":
    show_figure_3(show_scene(visit))
elif part == "Tables 1 and 2":
    show_tables_1_and_2(show_scene(visit))
elif part == "Table 3":
    show_table_3(visit, show_scene(visit))
else:
    st.subheader("Where the paper and our measurements differ", anchor=False)
    st.markdown("\n".join(f"- {plain(line)}" for line in DIFFERENCES), width=860)
    st.caption("The whole list, with a way to check each point, is in `docs/paper.md`.")

st.caption(f"The paper: {plain(CITATION)}.")
