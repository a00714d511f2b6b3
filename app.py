"""qubosa. Start it with `streamlit run app.py`."""

import streamlit as st

from qubosa.ui.shell import navigation

st.set_page_config(page_title="qubosa", page_icon="🔥", layout="wide")
navigation().run()
