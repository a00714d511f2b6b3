"""What a live run leaves behind in the server."""

import asyncio

from benchmarks.server import AppServer
from benchmarks.student import Student
from qubosa.anneal.warm_up import warm_up_all
from qubosa.ui.polling import FRAMES_PER_TICK


class FrameWatcher(Student):
    def __init__(self, port):
        super().__init__(port, area="helsinki-blocks", method="flip")
        self.frame_ids = []

    def _take(self, message):
        component = message.delta.new_element.bidi_component
        if component.component_name == "next_frame":
            self.frame_ids.append(component.id)
        super()._take(message)


async def frame_ids_of_two_runs(port):
    async with FrameWatcher(port) as student:
        await student.until(lambda: student.button("Anneal"))
        for _ in range(2):
            await student.press("Anneal")
            await student.until(lambda: student.button("Anneal"))
        assert not student.errors
        return student.frame_ids


def test_frames_reuse_a_few_widgets_since_streamlit_never_forgets_one():
    warm_up_all()
    with AppServer() as server:
        frame_ids = asyncio.run(frame_ids_of_two_runs(server.port))
    assert len(set(frame_ids)) < FRAMES_PER_TICK < len(frame_ids)
