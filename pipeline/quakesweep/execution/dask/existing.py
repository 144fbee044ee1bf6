"""Connects to a Dask cluster that someone else started. The cluster is left running afterwards."""

import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from distributed import Client, Security

from quakesweep.errors import ClusterError, InputError, Problem
from quakesweep.execution.dask.executor import Connect

_CONFIGURE_TLS = "set ca-file, client.cert and client.key under distributed.comm.tls in Dask's configuration"


def existing_cluster(address: str) -> Connect:
    """Return a function that connects to the scheduler at an address.

    The address is checked at once, from its text alone. InputError is raised if it is malformed or unsafe.
    """
    address = address if "://" in address else f"tcp://{address}"
    if error := _address_error(address):
        raise InputError(Problem(Path("--scheduler"), f"{address} {error}"))

    @contextmanager
    def connect(max_workers: int) -> Iterator[Client]:
        """Yield a client of the cluster. `max_workers` is ignored, because the cluster's owner sets its size."""
        try:
            # All traffic goes through the scheduler, because its address is the only one that was checked.
            client = Client(address, set_as_default=False, direct_to_workers=False)
        except (OSError, RuntimeError) as error:
            raise ClusterError(f"cannot join {address} ({error}). Check that its scheduler is running") from None
        with client:
            yield client

    return connect


def _address_error(address: str) -> str | None:
    """Return why an address must not be used, or None if it has TLS with credentials or is TCP on loopback."""
    try:
        parts = urlsplit(address)
        complete = parts.port and address == f"{parts.scheme}://{parts.netloc}" and "@" not in parts.netloc
    except ValueError:
        complete = False
    if not complete or not parts.hostname or parts.scheme not in ("tcp", "tls"):
        return "is not a scheduler's address. Write it like tls://HOST:8786 or tcp://127.0.0.1:8786"
    if parts.scheme == "tls":
        files = Security().get_tls_config_for_role("client")
        return None if files["ca_file"] and files["cert"] else f"needs credentials: {_CONFIGURE_TLS}"
    if _is_loopback(parts.hostname):
        return None
    return (
        "is neither encrypted nor on loopback, and an open Dask port runs anyone's code. "
        f"Start the cluster with TLS, give its tls:// address, and {_CONFIGURE_TLS}"
    )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
