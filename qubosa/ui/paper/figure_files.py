"""A figure on the page, and the buttons that download it."""

from collections.abc import Generator
from typing import NamedTuple

import streamlit as st
from matplotlib.figure import Figure

from qubosa.export.tables import rows_to_csv
from qubosa.study.paper.figure_data import Rows
from qubosa.views.paper import IMAGE_FORMATS, render


class Pictures(NamedTuple):
    on_page: bytes
    # By format. No image has the caption: a report or a slide has one of its own.
    files: dict[str, bytes]


def make_pictures(figure: Figure, rows: Rows) -> Generator[float, None, Pictures]:
    files = {}
    for image_format in IMAGE_FORMATS:
        files[image_format] = render(figure, image_format, caption=False)
        yield 1.0
    return Pictures(render(figure), files | {"csv": rows_to_csv(rows).encode()})


def show_pictures(pictures: Pictures, file_name: str, about: str) -> None:
    st.image(pictures.on_page, width="stretch", output_format="PNG", alt=about)
    with st.container(horizontal=True, horizontal_alignment="center", key=f"files_{file_name}"):
        for file_format, content in pictures.files.items():
            st.download_button(
                file_format.upper(),
                content,
                f"{file_name}.{file_format}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
                key=f"download_{file_name}_{file_format}",
            )
