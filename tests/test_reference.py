"""The public names: their docstrings, their examples, and the page that is made of them."""

import doctest
import inspect

import pytest

import qubosa
from scripts.make_reference import PAGE, TOPICS, entries, reference, sections

NAMES = " ".join(TOPICS.values()).split()


def test_the_page_is_current():
    assert PAGE.read_text("utf-8") == reference(), "run: python -m scripts.make_reference"


def test_every_public_name_is_on_the_page():
    for name in set(qubosa.__all__) - set(NAMES):
        assert issubclass(getattr(qubosa, name), qubosa.QubosaError)
        assert f"`{name}`" in qubosa.QubosaError.__doc__


@pytest.mark.parametrize("name", NAMES)
def test_a_docstring_is_whole_and_its_example_true(name, mock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = getattr(qubosa, name)
    parts = sections(inspect.getdoc(thing))
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        described = {each for names, _ in entries(parts.get("Parameters", "")) for each in names}
        assert described == set(signature.parameters)
        assert ("Returns" in parts) == (signature.return_annotation is not None)
    example = doctest.DocTestParser().get_doctest(
        parts["Examples"], {"qubosa": qubosa}, name, None, 0
    )
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed
