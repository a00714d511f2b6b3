"""Rules for every test: loopback only, a cache of its own, and no skips in CI."""

import contextlib
import gc
import os
import unittest.mock
from importlib.util import find_spec
from uuid import uuid4

import pytest

from qubosa.anneal.methods import REGISTRY
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.study.own.catalog import REGISTERED
from qubosa.user_files import LOADED
from tests.support import SHARED_DATA, keep_to_loopback

# Port 9 refuses at once, so a test that forgets its mock fails instead of going outside.
NOWHERE = "http://127.0.0.1:9"
# The launcher leaves out a package that has no wheel for this Python and this computer.
OPTIONAL = {"dimod", "distributed", "dwave", "minorminer", "openjij", "trustme"}


@pytest.fixture(scope="session", autouse=True)
def private_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QUBOSA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("QUBOSA_DATA", str(tmp_path_factory.mktemp("data")))
        patch.setenv("QUBOSA_OVERPASS_URL", f"{NOWHERE}/api/interpreter")
        patch.setenv("QUBOSA_NOMINATIM_URL", f"{NOWHERE}/search")
        patch.setenv("QUBOSA_TILES_URL", f"{NOWHERE}/{{z}}/{{x}}/{{y}}.png")
        proxies = [name for name in os.environ if name.lower().endswith("_proxy")]
        for name in ("QUBOSA_AREAS", "QUBOSA_OFFLINE", "QUBOSA_PLACE_SEARCH", *proxies):
            patch.delenv(name, raising=False)
        # With no such variable at all, macOS and Windows would use the system's proxy.
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        yield


@pytest.fixture(autouse=True)
def own_cache(private_environment, monkeypatch):
    """One test's download would change which area the next one opens on."""
    for name in ("QUBOSA_CACHE", "QUBOSA_DATA"):
        monkeypatch.setenv(name, f"{os.environ[name]}-{uuid4().hex}")


@pytest.fixture(autouse=True)
def own_registries():
    """A method or formulation that a test registers, or an example that it runs, ends with it."""
    with contextlib.ExitStack() as stack:
        for registry in (*REGISTRY.values(), FORMULATIONS, REGISTERED, LOADED):
            stack.enter_context(unittest.mock.patch.dict(registry))
        yield


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    import osmnx

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(osmnx.settings, "doh_url_template", None)
        keep_to_loopback(patch)
        yield


@pytest.fixture
def mock(monkeypatch):
    """Overpass, Nominatim and tiles on loopback, in place of the real ones."""
    from tests.mock_services import MockServices

    with MockServices() as services:
        for name, value in services.environment.items():
            monkeypatch.setenv(name, value)
        yield services


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real networks and QUBO instances that is not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the reference data is absent: set QUBOSA_TEST_DATA to its folder")
    return SHARED_DATA


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared_data" in item.fixturenames:
            item.add_marker(pytest.mark.reference)


def pytest_collection_finish():
    """The collector would go over every library again and again, which costs many seconds."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    # CI first runs without the reference data, as a newcomer does, and then names its folder.
    excused = item.get_closest_marker("reference") and "QUBOSA_TEST_DATA" not in os.environ
    return report if excused else _fail_skips_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    error = report.call.excinfo.value.__cause__ if report.failed else None
    name = error.name if isinstance(error, ModuleNotFoundError) else None
    if name in OPTIONAL and find_spec(name) is None:
        report.outcome = "skipped"
        report.longrepr = (str(collector.path), 1, f"{name} is not installed")
    return _fail_skips_in_ci(report)


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure in CI: {report.longrepr}"
    return report
