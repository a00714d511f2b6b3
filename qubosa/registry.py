"""A table of methods or formulations, to which users can add their own."""

from typing import Any, TypeVar

from qubosa.errors import SettingError

Entry = TypeVar("Entry")


class Registry(dict[str, Entry]):
    def __init__(self, *built_in: Any) -> None:
        super().__init__({entry.name: entry for entry in built_in})
        self.built_in = frozenset(self)

    def add(self, entry: Any, right_type: bool, expected: str, texts: tuple[str, ...]) -> None:
        """A name can be used again, as when a notebook's cell is rerun, unless it is ours."""
        if not right_type or not all(isinstance(getattr(entry, text, 0), str) for text in texts):
            raise SettingError(f"Expected {expected} with a {' and a '.join(texts)}: {entry!r}.")
        if entry.name in self.built_in:
            raise SettingError(f"qubosa itself uses the name {entry.name}. Choose another.")
        self[entry.name] = entry
