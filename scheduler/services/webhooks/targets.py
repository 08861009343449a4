"""Where a webhook may point, and the one function that sends to it."""

import re
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import SplitResult, urlsplit

from django.conf import settings

PORTS = {"http": 80, "https": 443}
NAT64 = ip_network("64:ff9b::/96")
HOST_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?")


class RefusedTarget(ValueError):
    """The target is malformed, or on a network that webhooks may not reach."""


def check_address(text: str) -> None:
    """Refuse an IP address that is not public, unless the settings list its network."""
    address = _unwrap(ip_address(text))
    if any(address in ip_network(network, strict=False) for network in settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS):
        return
    site_local = isinstance(address, IPv6Address) and address.is_site_local
    if not address.is_global or address.is_multicast or address.is_reserved or site_local:
        raise RefusedTarget(
            f"{address} is not a public address. To send to it, list its network in PETRISHOP_WEBHOOK_ALLOWED_NETWORKS."
        )


def check_url(url: str) -> SplitResult:
    """Check what the text alone shows. A name can change its address, so it is checked each time that it is used."""
    malformed = RefusedTarget("Give an http:// or https:// address, such as https://erp.example.com/petrishop.")
    try:
        target = urlsplit(url)
        host = target.hostname or ""
        port = target.port
    except ValueError:
        raise malformed from None
    if target.scheme not in PORTS or port == 0 or not re.fullmatch(r"[!-~]+", url):
        raise malformed
    if "@" in target.netloc:
        raise RefusedTarget("Leave the user name and password out: the signature tells the receiver who is calling.")
    if address := _literal_address(host):
        check_address(address)
    elif not HOST_NAME.fullmatch(host):
        raise malformed
    return target


def post(url: str, body: bytes, headers: dict[str, str]) -> int:
    """Send once and return the status. It connects to the very address that it checked, and follows no redirect."""
    target = check_url(url)
    host = target.hostname or ""
    port = target.port or PORTS[target.scheme]
    seconds = settings.PETRISHOP_WEBHOOK_TIMEOUT
    with _connect(host, port, seconds) as line, _deadline(line, seconds), closing(HTTPConnection(host, port)) as http:
        secure = target.scheme == "https"
        http.sock = ssl.create_default_context().wrap_socket(line, server_hostname=host) if secure else line
        path = (target.path or "/") + (f"?{target.query}" if target.query else "")
        http.request("POST", path, body, {"Host": target.netloc, **headers})
        with http.getresponse() as response:
            return response.status


def _connect(host: str, port: int, seconds: float) -> socket.socket:
    failure: Exception = RefusedTarget(f"{host} has no address.")
    for *_, (address, *_) in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM):
        try:
            check_address(str(address))
            return socket.create_connection((str(address), port), timeout=seconds)
        except RefusedTarget as refusal:
            failure = failure if isinstance(failure, OSError) else refusal
        except OSError as error:
            failure = error
    raise failure


@contextmanager
def _deadline(line: socket.socket, seconds: float) -> Iterator[None]:
    """Cut the line when time is up: a socket's own time-out starts again with every byte that trickles in."""
    expired = threading.Event()

    def cut() -> None:
        expired.set()
        with suppress(OSError):
            handle.shutdown(socket.SHUT_RDWR)

    with line.dup() as handle:
        timer = threading.Timer(seconds, cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if expired.is_set():
                raise TimeoutError


def _literal_address(host: str) -> str | None:
    """The address that a host stands for without asking DNS, also in spellings such as 127.1 or 0x7f000001."""
    if host.rstrip(".").rpartition(".")[2] == "localhost":
        return "127.0.0.1"
    with suppress(ValueError):
        return str(ip_address(host))
    with suppress(OSError):
        return socket.inet_ntoa(socket.inet_aton(host))
    return None


def _unwrap(address: IPv4Address | IPv6Address) -> IPv4Address | IPv6Address:
    """The IPv4 address that an IPv6 one is only a wrapping of."""
    if isinstance(address, IPv4Address):
        return address
    if address in NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address
