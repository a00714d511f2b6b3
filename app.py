"""qubosa. Start it with `streamlit run app.py`."""

from qubosa.ui.navigation import navigation

navigation().run()
