"""Rules for every test: loopback only, a private cache, and no skips in CI."""

import ipaddress
import os
import socket

import pytest

from tests.support import SHARED_DATA

# Port 9 refuses at once, so a test that forgets its mock fails instead of going outside.
NOWHERE = "http://127.0.0.1:9"


@pytest.fixture(scope="session", autouse=True)
def private_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QUBOSA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("QUBOSA_OVERPASS_URL", f"{NOWHERE}/api/interpreter")
        patch.setenv("QUBOSA_NOMINATIM_URL", f"{NOWHERE}/search")
        patch.setenv("QUBOSA_TILES_URL", f"{NOWHERE}/{{z}}/{{x}}/{{y}}.png")
        patch.delenv("QUBOSA_AREAS", raising=False)
        patch.delenv("QUBOSA_OFFLINE", raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    import osmnx

    resolve = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        if host not in (None, "", "localhost") and not _is_loopback(host):
            raise socket.gaierror(f"tests may not reach {host}")
        return resolve(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(osmnx.settings, "doh_url_template", None)
        patch.setattr(socket, "getaddrinfo", guarded)
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real networks and QUBO instances that is not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the reference data is absent: set QUBOSA_TEST_DATA to its folder")
    return SHARED_DATA


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skips_in_ci((yield))


def _fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure in CI: {report.longrepr}"
    return report


def _is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False
