"""A Dask cluster that someone else started, and that is left running."""

import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from distributed import Client, Security

from quakesweep.errors import ClusterError, InputError, Problem
from quakesweep.execution.dask.executor import Connect

_CONFIGURE_TLS = "set ca-file, client.cert and client.key under distributed.comm.tls in Dask's configuration"


def joining(address: str) -> Connect:
    """The address is judged at once, by its text alone."""
    address = address if "://" in address else f"tcp://{address}"
    if refusal := _refusal(address):
        raise InputError(Problem(Path("--scheduler"), f"{address} {refusal}"))

    @contextmanager
    def connect(most_workers: int) -> Iterator[Client]:
        try:
            # By way of the scheduler alone, whose address is the only one that was judged.
            client = Client(address, set_as_default=False, direct_to_workers=False)
        except (OSError, RuntimeError) as error:
            raise ClusterError(f"cannot join {address} ({error}). Check that its scheduler is running") from None
        with client:
            yield client

    return connect


def _refusal(address: str) -> str | None:
    try:
        parts = urlsplit(address)
        whole = parts.port and address == f"{parts.scheme}://{parts.netloc}" and "@" not in parts.netloc
    except ValueError:
        whole = False
    if not whole or not parts.hostname or parts.scheme not in ("tcp", "tls"):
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
