"""A figure on the page, and the buttons that download it."""

from collections.abc import Generator
from typing import NamedTuple

import streamlit as st
from matplotlib.figure import Figure

from qubosa.study.paper.figure_data import Rows
from qubosa.ui.csv_button import offer_csv
from qubosa.views.paper import IMAGE_FORMATS, render


class Pictures(NamedTuple):
    on_page: bytes
    # By format, and without the caption: a report or a slide has one of its own.
    files: dict[str, bytes]


def make_pictures(figure: Figure) -> Generator[float, None, Pictures]:
    files = {}
    for image_format in IMAGE_FORMATS:
        files[image_format] = render(figure, image_format, caption=False)
        yield 1.0
    return Pictures(render(figure), files)


def show_pictures(pictures: Pictures, rows: Rows, file_name: str, about: str) -> None:
    st.image(pictures.on_page, width="stretch", output_format="PNG", alt=about)
    with st.container(horizontal=True, horizontal_alignment="center", key=f"files_{file_name}"):
        for image_format, content in pictures.files.items():
            st.download_button(
                image_format.upper(),
                content,
                f"{file_name}.{image_format}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
                key=f"download_{file_name}_{image_format}",
            )
        offer_csv("CSV", rows, file_name, type="tertiary")
