"""The one door from networks, QUBOs and results to the code that draws and exports them.

That code knows Dijkstra's answer, so this is the only import that may run against the flow of
data. It opens only when a user asks to see something: a test holds that no run ever opens it.
"""

from types import ModuleType


def presenter() -> ModuleType:
    from qubosa.export import presenter

    return presenter


class Summarised:
    """Shows a summary when it is printed, or ends a notebook's cell."""

    def __str__(self) -> str:
        return str(presenter().summary(self))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self)}
