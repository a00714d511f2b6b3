"""What the figures share. They use neither pyplot nor rcParams, which threads would share."""

import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from qubosa.checks import one_of

IMAGE_FORMATS = ("png", "svg", "pdf")
# At 600 pixels across, an inch is 100 pixels and 10-point text is 14 pixels high.
WIDTH = 6.0
MARGIN = 0.12
# Twice that, for sharp screens and for print.
DOTS_PER_INCH = 200
INK = "#1f2933"
MUTED = "#5b6773"
STREET = "#9aa5b1"
# Marks the lines at the top of a figure, which a download leaves out.
CAPTION = "caption"
UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(height: float) -> Figure:
    return Figure((WIDTH, height), facecolor="white")


def add_panel(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Add bare axes at a place given in inches. A layout engine would double the drawing time."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    return axes


def write(figure: Figure, left: float, bottom: float, text: str, **style: Any) -> Text:
    """Write at a place given in inches. Dollar signs in a name are never read as mathematics."""
    across, up = figure.get_size_inches()
    defaults: dict[str, Any] = {"size": 10, "color": INK, "parse_math": False}
    return figure.text(left / across, bottom / up, text, **defaults | style)


def write_title(figure: Figure, text: str) -> None:
    write_caption(figure, figure.get_figheight() - 0.28, text, size=12, weight="bold")


def write_caption(figure: Figure, bottom: float, text: str, **style: Any) -> None:
    shrink_to_fit(write(figure, MARGIN, bottom, text, label=CAPTION, **style), WIDTH - 2 * MARGIN)


def write_credit(figure: Figure, *credits: str) -> None:
    text = " · ".join(printable(credit, 80, "") for credit in credits if credit)
    credit = write(figure, WIDTH - MARGIN, 0.08, text, size=8, color=MUTED, ha="right")
    shrink_to_fit(credit, WIDTH - 2 * MARGIN)


def shrink_to_fit(text: Text, inches: float) -> None:
    """Make the letters smaller if the text is wider than this."""
    width = text.get_window_extent().width / text.figure.dpi
    if width > inches:
        text.set_fontsize(text.get_fontproperties().get_size() * inches / width)


def printable(text: object, length: int, otherwise: str) -> str:
    """Return a user's text as one short line, or `otherwise` if the font lacks its letters."""
    line = " ".join(str(text).split())
    font = get_font(findfont(FontProperties(weight="bold")))
    if not (line.isprintable() and all(font.get_char_index(ord(sign)) for sign in line)):
        return otherwise
    return line if len(line) <= length else f"{line[: length - 1]}…"


def render(figure: Figure, image_format: str = "png", *, caption: bool = True) -> bytes:
    """Return a figure as a file's content. Without its caption, it keeps its legend and credit."""
    one_of("The image format", image_format, IMAGE_FORMATS)
    lines = [text for text in figure.texts if text.get_label() == CAPTION]
    for line in lines:
        line.set_visible(caption)
    top = min((line.get_position()[1] for line in lines), default=1) * figure.get_figheight()
    content = io.BytesIO()
    figure.savefig(
        content,
        format=image_format,
        dpi=DOTS_PER_INCH,
        metadata=UNDATED.get(image_format),
        bbox_inches=None if caption else Bbox.from_bounds(0, 0, figure.get_figwidth(), top),
    )
    return content.getvalue()
