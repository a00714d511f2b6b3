"""A visitor without a browser: it speaks Streamlit's protocol, and polls as the real page does."""

import asyncio
import json
import time
from collections.abc import Callable
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

PATIENCE_SECONDS = 90
ASK_AGAIN_SECONDS = 4


class Student:
    def __init__(self, port: int, page: str = "", **query: object) -> None:
        self._address = f"ws://127.0.0.1:{port}/_stcore/stream"
        self._page, self._page_hash, self._query = page, "", urlencode(query)
        # The page as last drawn in full, and the one that is arriving.
        self.elements: list[Any] = []
        self._arriving: list[Any] = []
        self._polling: asyncio.Task[None] | None = None
        self._asked = 0.0
        self._drawn = asyncio.Event()
        self.errors: list[str] = []
        # The part of the page in which each of our components stands.
        self.fragments: dict[str, str] = {}
        self._awaits_fragment = False

    async def __aenter__(self) -> Self:
        self._socket = await connect(self._address, max_size=None, proxy=None, ping_interval=None)
        self._reader = asyncio.create_task(self._read())
        await self._act(None)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._stop_polling()
        self._reader.cancel()
        await self._socket.close()

    @property
    def query(self) -> dict[str, str]:
        return dict(parse_qsl(self._query))

    @property
    def text(self) -> str:
        kinds = ("markdown", "alert", "html")
        return "\n".join(shown.body for kind in kinds for shown in self._all(kind))

    def button(self, label: str) -> Any:
        return next((button for button in self._all("button") if button.label == label), None)

    async def press(self, label: str) -> float:
        """Return the seconds until the page has been drawn again."""
        return await self._act(WidgetState(id=self.button(label).id, trigger_value=True))

    async def click(self, latitude: float, longitude: float) -> float:
        (street_map,) = self._all("component_instance")
        clicks = [{"id": time.time_ns() // 1000, "lat": latitude, "lng": longitude}]
        return await self._act(
            WidgetState(id=street_map.id, json_value=json.dumps({"clicks": clicks}))
        )

    async def slide(self, label: str, notches: int) -> float:
        """Move a slider of uneven stops this far from its middle."""
        slider = next(slider for slider in self._all("slider") if slider.label.startswith(label))
        state = WidgetState(id=slider.id)
        state.string_array_value.data.append(slider.options[len(slider.options) // 2 + notches])
        return await self._act(state)

    @property
    def film(self) -> str:
        """What the player was last sent with a whole page."""
        players = (one for one in self._all("bidi_component") if one.component_name == "player")
        return next((json.loads(one.json)["text"] for one in players), "")

    @property
    def has_result(self) -> bool:
        # Without reading all of it, which would hold up the other students.
        film = self.film
        return film.startswith('{"id"') and '"computing":false' in film

    async def type_number(self, label: str, value: int) -> float:
        field = next(field for field in self._all("number_input") if field.label == label)
        return await self._act(WidgetState(id=field.id, double_value=value))

    async def until(self, condition: Callable[[], object]) -> None:
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not condition():
                self._drawn.clear()
                await self._drawn.wait()

    def _all(self, kind: str) -> list[Any]:
        return [getattr(element, kind) for element in self.elements if element.HasField(kind)]

    async def _act(self, widget: WidgetState | None, fragment: str = "") -> float:
        began, before = time.monotonic(), self.elements
        self._awaits_fragment = bool(fragment)
        await self._rerun(widget, fragment)
        await self.until(lambda: self.elements is not before)
        return time.monotonic() - began

    async def _rerun(self, widget: WidgetState | None = None, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self._query, self._page_hash
        state.page_name, state.fragment_id = self._page, fragment
        state.widget_states.widgets.extend([widget] if widget else [])
        await self._socket.send(message.SerializeToString())

    async def _read(self) -> None:
        async for data in self._socket:
            assert isinstance(data, bytes)
            self._take(ForwardMsg.FromString(data))

    def _take(self, message: ForwardMsg) -> None:
        match message.WhichOneof("type"):
            case "new_session" if self._awaits_fragment or not message.metadata.run.fragment_ids:
                self._arriving = []
            case "navigation":
                self._page_hash = message.navigation.page_script_hash
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "delta" if message.delta.HasField("new_element"):
                element = message.delta.new_element
                self._arriving.append(element)
                self.fragments[element.bidi_component.component_name] = message.delta.fragment_id
                if element.HasField("exception"):
                    self.errors.append(element.exception.message)
                if element.bidi_component.component_name == "ticker":
                    self._stop_polling()
                    polling = self._poll(element.bidi_component, message.delta.fragment_id)
                    self._polling = asyncio.create_task(polling)
            case "script_finished":
                part = message.script_finished == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
                whole = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
                if whole or (part and self._awaits_fragment):
                    self.elements = list(self._arriving)
                    self._drawn.set()

    async def _poll(self, ticker: Any, fragment: str) -> None:
        """Do as qubosa/ui/browser/ticker.js does."""
        tick = WidgetState(
            id=f"$$STREAMLIT_INTERNAL_KEY_{ticker.id}__events",
            json_trigger_value='[{"event": "tick", "value": true}]',
        )
        seconds = json.loads(ticker.json or "{}").get("seconds")
        while seconds:
            await asyncio.sleep(self._asked + seconds - time.monotonic())
            self._asked, seconds = time.monotonic(), ASK_AGAIN_SECONDS
            await self._rerun(tick, fragment)

    def _stop_polling(self) -> None:
        if self._polling:
            self._polling.cancel()
