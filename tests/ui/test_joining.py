"""The address on the challenge's board, from made-up adapters and settings."""

import socket
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from qubosa.ui.challenge import joining

ADAPTERS = {
    "lo": "127.0.0.1",
    "Campus VPN": "172.17.0.1",
    "eth0": "169.254.3.4",
    "unplugged": "10.0.0.9",
    "wlan0": "192.168.1.23",
}
LOCAL = "http://localhost:8501/lessons"


@pytest.fixture
def options(monkeypatch):
    options = {"address": "0.0.0.0", "port": 8501, "baseUrlPath": "", "sslCertFile": None}
    addresses = {
        name: [
            SimpleNamespace(family=socket.AF_INET6, address="fe80::1"),
            SimpleNamespace(family=socket.AF_INET, address=address),
        ]
        for name, address in ADAPTERS.items()
    }
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in ADAPTERS}
    monkeypatch.setattr(joining.psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(joining.psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(joining.st, "get_option", lambda name: options[name.split(".")[1]])
    return options


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "", None])
@pytest.mark.parametrize("opened_at", [LOCAL, "http://0.0.0.0:8501/lessons", "http://[::1]/", ""])
def test_real_adapters_come_first(options, address, opened_at):
    options["address"] = address
    hosts = ("192.168.1.23", "169.254.3.4", "172.17.0.1")
    assert list(joining.page_addresses(opened_at)) == [
        f"http://{host}:8501/lessons" for host in hosts
    ]


@pytest.mark.parametrize(("address", "host"), [("10.1.1.1", "10.1.1.1"), ("fd00::2", "[fd00::2]")])
def test_the_servers_own_settings_are_respected(options, address, host):
    options.update(address=address, port=9000, baseUrlPath="/school/", sslCertFile="cert.pem")
    assert list(joining.page_addresses(LOCAL)) == [f"https://{host}:9000/school/lessons"]


@pytest.mark.parametrize("address", ["0.0.0.0", "localhost"])
def test_the_address_that_the_board_used_is_preferred(options, address):
    options["address"], proxy = address, "https://school.example/qubosa/lessons"
    assert next(iter(joining.page_addresses(proxy))) == proxy


def shown(chosen=""):
    script = f"from qubosa.ui.challenge.joining import *; show_joining('12345', {chosen!r}, str)"
    return AppTest.from_string(script, default_timeout=120).run()


@pytest.mark.parametrize("address", ["localhost", "127.0.0.1", "::1"])
def test_a_server_on_localhost_names_the_command(options, address):
    options["address"] = address
    assert "qubosa --address 0.0.0.0" in shown().info[0].value


def test_a_computer_on_no_network_says_so(options, monkeypatch):
    monkeypatch.setattr(joining.psutil, "net_if_stats", dict)
    assert "on no network" in shown().info[0].value


def test_the_qr_code_holds_the_address_that_is_chosen(options):
    page = shown()
    page.selectbox[0].select("http://172.17.0.1:8501/lessons").run()
    code = joining.segno.make_qr("http://172.17.0.1:8501/lessons?round=12345")
    assert code.svg_data_uri(light="white", omitsize=True) in page.get("html")[0].proto.body


@pytest.mark.parametrize(
    ("typed", "page"),
    [
        ("laptop.local", "http://laptop.local:8501/lessons"),
        ("https://school.example/q/", "https://school.example/q/lessons"),
        ("http://[broken", "http://192.168.1.23:8501/lessons"),
    ],
)
def test_a_typed_address_is_completed(options, typed, page):
    code = joining.segno.make_qr(f"{page}?round=12345")
    assert code.svg_data_uri(light="white", omitsize=True) in shown(typed).get("html")[0].proto.body
