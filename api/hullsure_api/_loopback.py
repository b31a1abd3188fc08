"""Tell this machine's own addresses from all others."""

from ipaddress import ip_address


def is_loopback(host: str) -> bool:
    """No name is looked up: what it resolves to can change."""
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False
