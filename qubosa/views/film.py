"""A run's frames as the browser's player takes them."""

import secrets
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

import numpy as np

from qubosa.anneal.plan import Plan
from qubosa.anneal.trace import Frame
from qubosa.formatting import format_cost
from qubosa.study.drawing import Numbers
from qubosa.study.protocol import problem_type
from qubosa.views import colours
from qubosa.views.blocks import BLOCK_STYLE, Ring, block_polygons
from qubosa.views.overlays import MULTIPLIER_COLOURS


class Film:
    """Names a state by numbers of segments and nodes, whose shapes the browser already has."""

    def __init__(self, plan: Plan[Any], *, autoplay: bool = False) -> None:
        self.plan, self.autoplay = plan, autoplay
        self.id = secrets.token_hex(8)
        # By step. A frame is painted once, however often the page is drawn.
        self._pictures: dict[int, dict[str, Any]] = {}
        self._rings: dict[int, Ring] = {}

    def batch(
        self, frames: Sequence[Frame], *, all_again: bool, multipliers: bool
    ) -> dict[str, Any]:
        """List the steps of these frames, with the pictures of those that are new."""
        # With no frames yet, it must not forget those that another thread is handing over.
        sent = self._pictures
        pictures: dict[int, dict[str, Any]] = {}
        if frames:
            pictures = {one.step: sent.get(one.step) or self._paint(one) for one in frames}
            self._pictures = pictures
        return {
            "id": self.id,
            "autoplay": self.autoplay,
            "steps": list(pictures),
            "frames": [
                pictures[frame.step] | (_multipliers(frame) if multipliers else {})
                for frame in frames
                if all_again or frame.step not in sent
            ],
            "scenery": {
                "nodeCount": self.plan.model.network.node_count,
                "colours": [colours.ROUTE, colours.BROKEN],
                "priceColours": MULTIPLIER_COLOURS,
                "blockStyle": BLOCK_STYLE,
                "rings": self._rings,
            },
        }

    def adopt(self, other: "Film") -> None:
        """Take the pictures that were painted for the same run elsewhere."""
        self._pictures, self._rings = other._pictures, other._rings

    def _paint(self, frame: Frame) -> dict[str, Any]:
        model = self.plan.model
        unit = model.unit
        reading = (
            f"Step {frame.step:,} · T {format_cost(frame.temperature, unit, 3)} · "
            f"energy {format_cost(frame.energy, unit, 4)}"
        )
        sketch = problem_type(model.kind).sketch(model.decode(bits := frame.state(model.size)))
        picture = {
            "step": frame.step,
            "reading": reading,
            "segments": _packed(model.network.segments[np.asarray(sketch.edges, int)]),
            "broken": _packed(sketch.broken_nodes),
            "order": np.asarray(sketch.order).tolist(),
            "nodes": _packed(sketch.nodes),
            "brokenSegments": _packed(model.network.segments[np.asarray(sketch.broken_edges, int)]),
        }
        if rings := block_polygons(model, bits):
            blocks = np.flatnonzero(bits)[: len(rings)]
            self._rings.update(zip(blocks.tolist(), rings, strict=True))
            picture["blocks"] = _packed(blocks)
        return picture


def _packed(numbers: Numbers) -> str:
    return b64encode(np.packbits(np.bincount(np.asarray(numbers, int)) > 0).tobytes()).decode()


def _multipliers(frame: Frame) -> dict[str, str]:
    """Return one character a node: its colour's number, or "-" for a node that is ruled out."""
    if (multipliers := frame.multipliers) is None:
        return {}
    known = np.isfinite(multipliers)
    shares = np.where(known, multipliers, 0) / (multipliers[known].max(initial=0) or 1)
    levels = np.minimum(shares * len(MULTIPLIER_COLOURS), len(MULTIPLIER_COLOURS) - 1).astype(
        np.uint8
    )
    return {"prices": np.where(known, levels + ord("0"), ord("-")).astype("u1").tobytes().decode()}
