"""Downloads from a class on a campus: one busy server, proxies, and inspected traffic."""

import socket
import ssl
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from urllib.parse import urlsplit

import pytest
import requests
import trustme

from qubosa.errors import ServiceError
from qubosa.network.download import (
    PRESETS,
    AreaRequest,
    UnreachableError,
    download_area,
    exchange,
    search_places,
    service,
)
from tests.mock_services import MEBIBYTE, MockServices

SMALL = AreaRequest.around(20.592, -100.395, 300)


@pytest.fixture
def authority():
    return trustme.CA()


@pytest.fixture
def secure(authority, monkeypatch):
    """The services over HTTPS, under a certificate that no computer knows."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with MockServices(tls=context) as services:
        for name, value in services.environment.items():
            monkeypatch.setenv(name, value)
        yield services


@pytest.fixture
def use_proxy(monkeypatch):
    def use(url):
        monkeypatch.delenv("no_proxy")
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, url.replace("://", "://student:secret@"))

    return use


@pytest.fixture
def laptop(tmp_path, monkeypatch):
    """Fetch the preset as a new computer does: with an empty cache, knowing of no pause."""

    def fetch(**options):
        monkeypatch.setenv("QUBOSA_CACHE", str(tmp_path / str(len([*tmp_path.iterdir()]))))
        monkeypatch.setattr(service, "_gates", {})
        return download_area(PRESETS[0].request(), **options)

    return fetch


@contextmanager
def silent_address():
    """Yield an address that answers no new connection, because its queue is full."""
    with socket.create_server(("127.0.0.1", 0), backlog=0) as server, ExitStack() as queue:
        for _ in range(3):
            client = queue.enter_context(socket.socket())
            client.setblocking(False)
            client.connect_ex(server.getsockname())
        yield server.getsockname()


def refusal(attempt=lambda: download_area(SMALL)):
    with pytest.raises(UnreachableError) as caught:
        attempt()
    message = str(caught.value)
    assert "offline" not in message and "secret" not in message and "bundled areas" in message
    return message


def test_a_server_with_little_memory_free_takes_a_district(mock):
    mock.free_memory = 200 * MEBIBYTE
    download_area(PRESETS[0].request())
    assert len(mock.requests) == 1


def test_an_area_that_needs_more_memory_than_was_guessed_gets_the_servers_default(mock):
    mock.needed_memory = 512 * MEBIBYTE
    assert download_area(SMALL).path.is_file()
    mock.needed_memory += 1
    with pytest.raises(ServiceError, match=r"out of memory.*smaller area"):
        download_area(PRESETS[0].request())
    assert len(mock.requests) == 4


def test_the_fourth_laptop_is_told_the_reason_and_the_wait_and_may_fetch_another_area(mock, laptop):
    mock.repeat_seconds = 120
    assert len({laptop().path.read_bytes() for _ in range(3)}) == 1
    with pytest.raises(ServiceError, match=r"same area to others.*Try again in 120 s"):
        laptop()
    assert download_area(SMALL, deadline=10).path.is_file()
    assert len(mock.requests) == 5


def test_a_laptop_with_time_to_spare_waits_and_gets_the_area(mock, laptop, monkeypatch):
    monkeypatch.setattr(service, "DUPLICATE_PAUSE_SECONDS", 0.3)
    mock.play("duplicate")
    assert laptop().path.is_file()
    first, second = mock.requests
    assert second.time - first.time >= 0.3


def test_the_next_address_is_tried_when_one_is_silent(mock, monkeypatch):
    assert 2 * exchange.ADDRESS_SECONDS < service.CONNECT_SECONDS
    monkeypatch.setattr(exchange, "ADDRESS_SECONDS", 0.2)
    mock.delay = 0.4  # the short time-out is for connecting alone
    resolve = socket.getaddrinfo
    with silent_address() as (host, port):
        monkeypatch.setattr(
            socket,
            "getaddrinfo",
            lambda name, real, *rest: resolve(host, port, *rest) + resolve(name, real, *rest),
        )
        assert download_area(SMALL).path.is_file()


def test_an_untrusted_certificate_is_named_with_the_setting_that_mends_it(
    secure, authority, tmp_path, monkeypatch
):
    with ThreadPoolExecutor(3) as tabs:
        messages = [tab.result() for tab in [tabs.submit(refusal) for _ in range(3)]]
    for message in (*messages, refusal(lambda: search_places("Centro"))):
        assert "not trusted" in message and "REQUESTS_CA_BUNDLE" in message

    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "campus.pem"))
    assert "REQUESTS_CA_BUNDLE names does not exist" in refusal()
    authority.cert_pem.write_to_path(tmp_path / "campus.pem")
    assert download_area(SMALL).path.is_file()


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_wants_a_password_is_named(mock, use_proxy, monkeypatch, scheme):
    monkeypatch.setenv("QUBOSA_OVERPASS_URL", mock.overpass_url.replace("http", scheme))
    mock.always("407")
    use_proxy(mock.url)
    assert "password (HTTP 407). Set HTTPS_PROXY" in refusal()


def test_a_proxy_that_is_down_is_named(mock, use_proxy):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        use_proxy(f"http://127.0.0.1:{not_listening.getsockname()[1]}")
        assert "proxy does not answer" in refusal()


def test_a_socks_proxy_names_the_missing_package(mock, use_proxy, monkeypatch):
    def missing(*_, **__):
        raise requests.exceptions.InvalidSchema("Missing dependencies for SOCKS support.")

    if find_spec("socks"):  # the test's own dependencies do not bring it, but others may
        monkeypatch.setattr(requests.adapters, "SOCKSProxyManager", missing)
    use_proxy(f"socks5://{urlsplit(mock.url).netloc}")
    assert "pip install PySocks" in refusal()


@pytest.mark.parametrize("status", ["301", "302"])
def test_a_server_that_has_moved_is_asked_the_same_again(mock, status):
    mock.play(status, status)
    assert download_area(SMALL).path.is_file()
    mock.play(status)
    assert search_places("Centro")
    fields = [request.fields for request in mock.requests]
    assert fields == 3 * [fields[0]] + 2 * [fields[3]]


def test_endless_redirects_are_named(mock):
    mock.always("301")
    assert "without end" in refusal()
