"""Who can reach the dashboard, and keeping the dashboard from reaching out."""

import ipaddress
from collections.abc import Mapping
from urllib.parse import urlsplit

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


def is_loopback(host: str | None) -> bool:
    """True for an address that only this machine can reach. No name is looked up."""
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return (host or "").lower() == "localhost"


def is_shared(listening_on: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a visitor may be on another machine.

    A server on loopback can still be reached through a proxy, or by a web page whose own name
    has been pointed at this machine. Both show in the request's headers.
    """
    given = {name.lower(): value for name, value in headers.items()}
    if not is_loopback(listening_on) or any(name in given for name in _PROXY_HEADERS):
        return True
    try:
        return not is_loopback(urlsplit("//" + given.get("host", "localhost")).hostname)
    except ValueError:
        return True


def forbid_address_lookups() -> None:
    """Streamlit asks a web service for this machine's address when a foreign page connects.

    It has no setting for that, so its two look-ups are made to find nothing.
    """
    from streamlit import net_util

    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
