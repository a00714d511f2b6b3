"""Why a request got no reply, in words that name what to change."""

import ssl
from collections.abc import Iterator

PROXY_LOGIN = (
    "the proxy wants a user name and password (HTTP 407). "
    "Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT."
)


def explain_failure(error: BaseException) -> str | None:
    """Return a cause that lies in the network's set-up, if there is one.

    The library's own text is never passed on, because it can hold a proxy's password.
    """
    from requests import exceptions
    from urllib3.exceptions import ProxyError

    text, causes = str(error), list(_causes(error))
    if isinstance(error, exceptions.InvalidSchema) and "SOCKS" in text:
        return (
            "HTTPS_PROXY or ALL_PROXY names a SOCKS proxy, which needs one more package. "
            "Install it with: pip install PySocks."
        )
    if "CA certificate bundle" in text:
        return "the file of certificates that REQUESTS_CA_BUNDLE names does not exist."
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"its certificate is not trusted ({cause.verify_message.rstrip('.')}). If this "
                "network inspects encrypted traffic, ask its staff for their certificate, and set "
                "REQUESTS_CA_BUNDLE to that file. If it has a sign-in page, sign in first."
            )
    if "Tunnel connection failed: 407" in text:
        return PROXY_LOGIN
    if any(isinstance(cause, ProxyError | exceptions.InvalidProxyURL) for cause in causes):
        return "the proxy does not answer, or will not pass the request on. Check HTTPS_PROXY."
    if isinstance(error, exceptions.SSLError):
        return "no encrypted connection could be agreed on. Does this network want you to sign in?"
    if isinstance(error, exceptions.TooManyRedirects):
        return "it passes the request on from address to address without end."
    return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
