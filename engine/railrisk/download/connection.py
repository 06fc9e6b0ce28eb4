"""The way out of an office: allowed hosts, certificates and the proxy, and their faults in words.

requests takes the proxy from the environment.
"""

import os
import ssl
from functools import cached_property
from pathlib import Path
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter
from urllib3.exceptions import MaxRetryError, ReadTimeoutError

from railrisk.core.text import Text, say
from railrisk.core.version import __version__
from railrisk.download.catalogue import host_of
from railrisk.download.faults import CUT_OFF, DownloadError

HOSTS_VARIABLE = "RAILRISK_HOSTS"
# In the order in which requests looks at them.
_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
# How http.client reports the proxy's refusal of a secure connection.
_REFUSED_TUNNEL = "Tunnel connection failed: 407"  # not for people
_PROXY_LOGIN = say(
    "The proxy asks for a login (error 407). Set HTTPS_PROXY to "
    "http://USER:PASSWORD@PROXY:PORT, or ask your IT service to let the publisher through."
)


def is_allowed(host: str) -> bool:
    allowed = os.environ.get(HOSTS_VARIABLE)
    return allowed is None or host in allowed.lower().replace(",", " ").split()


def new_session() -> requests.Session:
    session = requests.Session()
    session.headers["User-Agent"] = f"railrisk/{__version__}"  # not for people
    for scheme in ("http://", "https://"):
        session.mount(scheme, _Adapter())
    return session


class _Adapter(HTTPAdapter):
    """The adapter that lets requests go only to the allowed hosts.

    Every request passes here, also one that follows a redirect.
    """

    def send(self, request: requests.PreparedRequest, *args: Any, **kwargs: Any) -> Any:
        if not is_allowed(host := host_of(request.url or "")):
            raise DownloadError(
                say("{setting} allows no request to {host}.", setting=HOSTS_VARIABLE, host=host)
            )
        return super().send(request, *args, **kwargs)

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, ({**pool, "ssl_context": self._trust} if host["scheme"] == "https" else pool)

    @cached_property
    def _trust(self) -> ssl.SSLContext:
        """The system's certificates, among which an office has its own. requests adds others."""
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        setting = next(filter(os.environ.get, _BUNDLE_VARIABLES), None)
        if setting and not Path(path := os.environ[setting]).is_dir():
            try:
                context.load_verify_locations(path)
            except OSError as error:
                reason = say(
                    "{setting} names {path}, which is no readable file of certificates in the PEM "
                    "format. Correct the path, or remove the setting.",
                    setting=setting,
                    path=path,
                )
                raise DownloadError(reason, unreachable=True) from error
        return context


def refuse_status(response: requests.Response, *expected: int) -> None:
    if (status := response.status_code) in expected:
        return
    if status == 407:
        raise DownloadError(_PROXY_LOGIN, unreachable=True)
    if status == 404:
        raise DownloadError(say("The server has nothing at this address (error 404)."), gone=True)
    reason = say("The server answers with error {status}.", status=status)
    if status == 429:
        reason = say("The server has had too many requests (error 429).")
    if status in (503, 504):
        reason = say("The server is too busy to answer (error {status}).", status=status)
    wait = response.headers.get("Retry-After", "")  # not for people
    raise DownloadError(
        reason, may_pass=status in _PASSING_STATUSES, wait_s=int(wait) if wait.isdecimal() else 0
    )


def in_words(error: requests.RequestException, host: str) -> DownloadError:
    """The fault without the library's words, which are English and may hold a password."""
    cause = error.args[0] if error.args else None
    reason: Text
    if isinstance(error, requests.exceptions.SSLError):
        reason = say(
            "No secure connection to {host} can be made. If your office inspects connections, "
            "set REQUESTS_CA_BUNDLE to its certificate.",
            host=host,
        )
        return DownloadError(reason, unreachable=True)
    if _REFUSED_TUNNEL in str(error):
        return DownloadError(_PROXY_LOGIN, unreachable=True)
    if isinstance(error, requests.exceptions.ProxyError):
        reason = say("The proxy does not connect to {host}. Check HTTPS_PROXY.", host=host)
        return DownloadError(reason, may_pass=True, unreachable=True)
    if isinstance(cause, MaxRetryError):
        reason = say("{host} cannot be reached. Behind a proxy, set HTTPS_PROXY.", host=host)
        return DownloadError(reason, may_pass=True, unreachable=True)
    if isinstance(cause, ReadTimeoutError):
        return DownloadError(say("{host} does not answer in time.", host=host), silent=True)
    if isinstance(error, ValueError | requests.TooManyRedirects):
        return DownloadError(say("The address leads nowhere."))
    return DownloadError(CUT_OFF, may_pass=True)
