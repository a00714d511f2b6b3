"""The address at which a class joins. Finding it sends nothing to any other computer."""

import ipaddress
import re
import socket
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from html import escape
from urllib.parse import urlsplit

import psutil
import segno
import streamlit as st

from qubosa.ui.widgets import mirror

PAGE = "lessons"
# Adapters for containers, virtual machines and tunnels, which the room can seldom reach.
VIRTUAL = re.compile(r"(?i)^(docker|br-|bridge|veth|vir|vm|vbox|u?tun|tap|ppp|tailscale|wg|zt)|vpn")


def show_joining(code: str, chosen: str, choose: Callable[[str], None]) -> str:
    """Show the code and the address to join at. Return this page's address, as others reach it."""
    # Not in the callback, where a store that fails could not be reported.
    if typed := st.session_state.pop("join_at", None):
        choose(chosen := typed.strip())
    opened_at = (st.context.url or "").partition("?")[0]
    if not (pages := page_addresses(opened_at)):
        st.html(f'<p>The code is <b class="code">{code}</b>. Students enter it on this page.</p>')
        st.info(
            "**Only this computer can join.** To let a class in, start qubosa again with "
            "`qubosa --address 0.0.0.0`, or add `--server.address 0.0.0.0` to the command that you "
            "used. The round will still be here."
            if _is_loopback(st.get_option("server.address"))
            else "**Only this computer can join**, because it is on no network."
        )
        return opened_at
    page = _as_page(chosen, next(iter(pages)))
    picture = segno.make_qr(f"{page}?round={code}").svg_data_uri(light="white", omitsize=True)
    words = escape(page).replace(f"/{PAGE}", f"<wbr>/{PAGE}<wbr>")
    st.html(
        f'<img src="{picture}" alt="QR code of the address"><p class="address">{words}?round='
        f'<b class="code">{code}</b></p>'
    )
    st.selectbox(
        "If nobody can join, choose or type another address",
        list(pages | {page: pages.get(page, "")}),
        format_func=lambda one: f"{urlsplit(one).netloc or one} {pages.get(one, '')}",
        accept_new_options=True,
        **mirror("join_at", page, partial(st.session_state.__setitem__, "join_at"), scale=pages),
    )
    return page


def page_addresses(opened_at: str) -> dict[str, str]:
    """Return where other computers may find this page, likeliest first, with their adapters."""
    address, pages = st.get_option("server.address"), {}
    if (host := urlsplit(opened_at).hostname) and not (_is_loopback(host) or _is_any(host)):
        # It works for the board, and it may be a proxy's.
        pages[opened_at] = ""
    if _is_loopback(address):
        return pages
    hosts = (
        _own_addresses()
        if _is_any(address)
        else {f"[{address}]" if ":" in address else address: ""}
    )
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = f"{st.get_option('server.baseUrlPath').strip('/')}/{PAGE}".lstrip("/")
    port = st.get_option("server.port")
    return pages | {f"{scheme}://{host}:{port}/{path}": name for host, name in hosts.items()}


def _as_page(chosen: str, usual: str) -> str:
    """A typed address may be only a host, with or without its port."""
    with suppress(ValueError):
        given, parts = urlsplit(chosen if "://" in chosen else f"//{chosen}"), urlsplit(usual)
        if given.scheme in ("http", "https"):
            path = given.path.rstrip("/").removesuffix(f"/{PAGE}")
            return f"{given.scheme}://{given.netloc}{path}/{PAGE}"
        if given.netloc:
            port = f":{parts.port}" * bool(parts.port and not given.port)
            return parts._replace(netloc=given.netloc + port).geturl()
    return usual


def _own_addresses() -> dict[str, str]:
    working = {name for name, adapter in psutil.net_if_stats().items() if adapter.isup}
    found = [
        (bool(VIRTUAL.search(name)), one.address.startswith("169.254."), one.address, name)
        for name, addresses in psutil.net_if_addrs().items()
        for one in addresses
        if name in working and one.family == socket.AF_INET and not _is_loopback(one.address)
    ]
    return {address: f"({name})" for *_, address, name in sorted(found)}


def _is_any(host: str | None) -> bool:
    return host in (None, "", "0.0.0.0", "::")


def _is_loopback(host: str | None) -> bool:
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return f".{host}".lower().endswith(".localhost")
