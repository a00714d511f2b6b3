"""The paper's figures. Importing this package imports matplotlib."""

from qubosa.views.paper.canvas import IMAGE_FORMATS, render
from qubosa.views.paper.scaling_chart import scaling_chart
from qubosa.views.paper.scaling_figure import scaling_figure
from qubosa.views.paper.street_figures import network_figure, route_figure
from qubosa.views.paper.tie_figure import tie_figure
from qubosa.views.paper.zoom_figure import why_no_zoom, zoom_figure

__all__ = [
    "IMAGE_FORMATS",
    "network_figure",
    "render",
    "route_figure",
    "scaling_chart",
    "scaling_figure",
    "tie_figure",
    "why_no_zoom",
    "zoom_figure",
]
