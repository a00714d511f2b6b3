"""Showing text that may come from a file, a link or a server as the letters it is."""

import re
from collections.abc import Mapping, Sequence
from html import escape

import streamlit as st

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns :name: into an emoji, -> into an arrow and addresses into links, even escaped.
_STILL_SPECIAL = re.compile(r":(?=[\w+/-]+:|//)|[<>-](?=[=>-])|~(?==)|www(?=\.)|@")
MOST_LETTERS, LONGEST_VALUE = 800, 200
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Return Markdown that shows exactly this text."""
    joined = _STILL_SPECIAL.sub(lambda mark: mark[0] + _WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", joined)


def shortened(text: object) -> str:
    """Leave out the middle of a message that repeats a very long value."""
    whole, half = str(text), MOST_LETTERS // 2
    return whole if len(whole) <= MOST_LETTERS else f"{whole[:half]}…{whole[-half:]}"


def brief(value: str) -> str:
    """Cut a link's value that is too long to be right, since a notice may repeat it."""
    return value if len(value) <= LONGEST_VALUE else f"{value[:LONGEST_VALUE]}…"


def show_error(error: object) -> None:
    st.error(plain(shortened(error)), icon=":material/error:")


def show_table(rows: Sequence[Mapping[str, object]]) -> None:
    """Show rows as an ordinary table, which a screen reader and a search can both read."""
    if rows:
        head = "".join(f"<th>{escape(column)}</th>" for column in rows[0])
        body = "".join(f"<tr>{''.join(map(_cell, row.items()))}</tr>" for row in rows)
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        st.html(f'<div class="plain-table">{table}</div>')


def _cell(entry: tuple[str, object]) -> str:
    """On a phone a row becomes a card, and each cell then shows its column's name."""
    column, value = entry
    return f'<td data-column="{escape(column)}">{escape(str(value))}</td>'
