"""A button that downloads a table."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from qubosa.export.tables import rows_to_csv


def offer_csv(
    label: str, rows: Sequence[Mapping[str, object]], file_name: str, **style: Any
) -> None:
    # Made now: a file made on demand is lost if the page redraws during the click.
    st.download_button(
        label,
        rows_to_csv(rows),
        f"{file_name}.csv",
        key=f"download_{file_name}",
        on_click="ignore",
        icon=":material/download:",
        **style,
    )
