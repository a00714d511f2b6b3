"""Chromium with no way out of this machine, and a tab that knows the app."""

import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from playwright.sync_api import Browser, Frame, Locator, Playwright, WebSocket, expect

from benchmarks.conversation import Conversation
from qubosa import Network
from qubosa.network.streets import NodeId

PROJECTOR = {"width": 1280, "height": 720}
# Generous, for a busy machine. Nothing that passes waits this long.
PATIENCE_MS = 90_000
# A field reports its value from a timer of the page, and a slider waits longest.
FIELD_MS, SLIDER_MS = 50, 250
_AFTER_TIMERS = "ms => new Promise((done) => setTimeout(() => requestAnimationFrame(done), ms))"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_CUT_OFF = (
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-quic",
    "--disable-gpu",
)
# It looks once for each picture that the browser paints, so only frames that are seen count.
_COUNT_THE_FRAMES = """() => void (window.counted = (async () => {
    const { dataset } = map.getContainer();
    const painted = () => new Promise(requestAnimationFrame);
    while (!dataset.step) await painted();
    const [seen, began] = [new Set(), performance.now()];
    for (; dataset.step; await painted()) seen.add(dataset.step);
    return (1000 * seen.size) / (performance.now() - began);
})())"""


def find_chromium(playwright: Playwright) -> str | None:
    """Look at QUBOSA_CHROMIUM, then along PATH, then for Playwright's own."""
    candidates = (os.environ.get("QUBOSA_CHROMIUM"), *_NAMES, playwright.chromium.executable_path)
    return next(filter(None, map(shutil.which, filter(None, candidates))), None)


def launch(playwright: Playwright, executable: str) -> Browser:
    expect.set_options(timeout=PATIENCE_MS)
    return playwright.chromium.launch(executable_path=executable, args=_CUT_OFF)


class Tab:
    """A visitor with a browser profile of their own."""

    def __init__(self, browser: Browser, root: str, **options: Any) -> None:
        self.root = root
        self.outside_requests: list[str] = []
        self.script_errors: list[str] = []
        self.context = browser.new_context(**{"viewport": PROJECTOR, **options})
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", lambda request: self._note(request.url))
        self._new_page()

    def close_and_open_another(self) -> None:
        self.page.close()
        self._new_page()

    def _new_page(self) -> None:
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.conversation = Conversation()
        self.page.on("websocket", self._listen)

    def open(self, page: str = "", **query: object) -> "Tab":
        """Follow a link. `source` and `target` stand for its `from` and `to`."""
        names = {"source": "from", "target": "to"}
        parameters = {names.get(name, name): value for name, value in query.items()}
        self.page.goto(f"{self.root}/{page}?{urlencode(parameters)}")
        self.page.get_by_test_id("stMain").get_by_test_id("stElementContainer").first.wait_for(
            state="attached"
        )
        return self

    def go(self, title: str) -> None:
        in_the_bar = self.page.get_by_test_id("stTopNavLink").filter(has_text=title)
        more = self.page.get_by_test_id("stTopNavSection").first
        more.wait_for()
        if in_the_bar.count():
            in_the_bar.first.click()
        else:
            more.click()
            self.page.get_by_role("menuitem", name=title, exact=True).click()

    def open_settings(self) -> None:
        """Unfold the sidebar, unless it is open already."""
        sidebar = self.page.get_by_test_id("stSidebar")
        sidebar.wait_for(state="attached")
        if (button := self.page.get_by_test_id("stExpandSidebarButton")).count():
            button.click()
        expect(sidebar).to_be_in_viewport(ratio=0.99)

    def played(self) -> None:
        """Wait until the run on the stage has been computed and played to its end."""
        self.page.locator('.player[data-state="ended"] .live-chart[data-draws]').wait_for()

    def frame_rate(self) -> float:
        """Press Anneal, and return how many frames a second reach the map while the run plays."""
        self.played()
        frame = self.map_frame()
        frame.evaluate(_COUNT_THE_FRAMES)
        self.button("Anneal").click()
        return float(frame.evaluate("window.counted"))

    def button(self, name: str) -> Locator:
        """Find a button, or a choice in a row of them, by its words. An icon may come first."""
        words = self.page.get_by_text(name, exact=True)
        return self.page.locator("button:visible").filter(has=words).first

    def press(self, name: str) -> None:
        self.button(name).click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        named = self.page.get_by_label(label, exact=True)
        box = self.page.get_by_test_id("stSelectbox").filter(has=named).get_by_role("combobox")
        # A list closes when the page scrolls, so the scrolling must be over first.
        self.settle()
        box.scroll_into_view_if_needed()
        self.settle()
        box.click()
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.settle()

    def sees(self, text: Any) -> None:
        expect(self.page.locator("body")).to_contain_text(text)

    def settle(self, reports_within_ms: int = FIELD_MS) -> None:
        """Wait until the last action has been sent, answered and drawn.

        The page's own timers fire in order, however slow the machine is.
        """
        self.page.evaluate(_AFTER_TIMERS, reports_within_ms)
        while not self.conversation.answered:
            self.wait_until(lambda: self.conversation.answered)
            self.page.evaluate(_AFTER_TIMERS, FIELD_MS)
        self.page.locator('[data-test-script-state="notRunning"]').wait_for(state="attached")

    def wait_until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not condition():
            assert time.monotonic() < deadline, "It did not happen in time."
            self.page.wait_for_timeout(20)

    @property
    def query(self) -> dict[str, str]:
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def on_map(self, selector: str) -> Locator:
        return self._map().content_frame.locator(selector)

    def map_frame(self) -> Frame:
        """Wait until the streets are drawn. The frame's `window.map` is Leaflet's."""
        self.on_map("[data-streets]").wait_for()
        frame = self._map().element_handle().content_frame()
        assert frame is not None
        return frame

    def screen_position(self, latitude: float, longitude: float) -> tuple[float, float]:
        point = self.map_frame().evaluate(
            "place => window.map.latLngToContainerPoint(place)", [latitude, longitude]
        )
        box = self.on_map("[data-streets]").bounding_box()
        assert box is not None
        return box["x"] + point["x"], box["y"] + point["y"]

    def click_node(self, network: Network, node: NodeId) -> None:
        longitude, latitude = network.positions[network.index_of(node)].tolist()
        self.page.mouse.click(*self.screen_position(latitude, longitude))

    def chart(self, key: str) -> Locator:
        return self.page.locator(f".st-key-{key} .live-chart[data-draws]:visible")

    def curve(self, key: str, name: str) -> list[float]:
        """Return the y values that plotly has drawn for a named trace, once no draw is due."""
        return self.chart(key).evaluate(
            """async (box, name) => {
                while (box.waiting) await new Promise(requestAnimationFrame);
                await new Promise(requestAnimationFrame);
                return box.data.find((trace) => trace.name === name)?.y ?? [];
            }""",
            name,
        )

    def screenshot(self, path: Path) -> None:
        self.page.screenshot(path=path)

    def _map(self) -> Locator:
        """Streamlit keeps a replaced map in the page, hidden, until the script has ended."""
        return self.page.locator("iframe:visible").first

    def _listen(self, socket: WebSocket) -> None:
        self.conversation = Conversation().listen_to(socket)

    def _note(self, url: str) -> None:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https", "ws", "wss") and parts.hostname != "127.0.0.1":
            self.outside_requests.append(url)
