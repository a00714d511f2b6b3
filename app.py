"""qubosa. Start it with `streamlit run app.py`."""

from qubosa.ui.shell import navigation

navigation().run()
