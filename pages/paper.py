from qubosa.ui.shell import open_page

open_page()
