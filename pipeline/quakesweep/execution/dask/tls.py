"""Secures a Dask cluster on a shared network. An open Dask port runs anyone's code, so every connection uses TLS."""

import asyncio
import logging
import os
import shutil
import signal
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dask
from distributed import Nanny, Security

from quakesweep.errors import ClusterError, InputError, Problem
from quakesweep.execution.dask.local import LOW_OVERHEAD_CONFIG

_ROLES = ("client", "scheduler", "worker")
# Dask always serves HTTP, so that server is kept on loopback.
_NO_DASHBOARD: dict[str, Any] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
_CONNECT_TIMEOUT = 60  # s for which a worker tries to reach its scheduler


@contextmanager
def new_credentials(folder: Path) -> Iterator[Security]:
    """Create a temporary key and certificate, and yield the settings that use them.

    They are kept in a new folder, which only its owner can enter at any time, and which is removed at the end.
    """
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o700)
    try:
        with open(_pem(folder), "x", encoding="ascii", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            if any(path.stat().st_mode & 0o077 for path in (folder, _pem(folder))):
                raise InputError(Problem(folder, "its file system cannot keep a key private. Choose another folder"))
            temporary = Security.temporary()
            file.write(temporary.tls_client_key + temporary.tls_client_cert)
        yield credentials(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def credentials(folder: Path) -> Security:
    """Return the TLS settings for a folder's key. All roles share one self-signed certificate, and trust no other."""
    files = ["tls_ca_file", *(f"tls_{role}_{part}" for role in _ROLES for part in ("cert", "key"))]
    return Security(require_encryption=True, **dict.fromkeys(files, str(_pem(folder))))


def _pem(folder: Path) -> Path:
    return folder / "key.pem"


def scheduler_options(interface: str | None, dashboard: str | None) -> dict[str, Any]:
    """Return the options of a TLS scheduler. It serves no HTTP routes unless a dashboard address is given."""
    dask.config.set(LOW_OVERHEAD_CONFIG)
    if not dashboard:
        dask.config.set({"distributed.scheduler.http.routes": []})  # a node's other users share its loopback
    network = {"interface": interface} if interface else {"host": socket.gethostname()}
    http = {"dashboard": True, "dashboard_address": dashboard} if dashboard else _NO_DASHBOARD
    return {"protocol": "tls://", "port": 0, **network, **http}


async def serve(scheduler: str, security: Security, interface: str | None, names: Sequence[str]) -> None:
    """Run one worker for each name, until one closes permanently or this process receives SIGTERM.

    `scheduler` is the scheduler's address. A worker that dies is restarted by its nanny, the Dask object that
    supervises it. A worker that loses its scheduler closes.
    """
    dask.config.set({**LOW_OVERHEAD_CONFIG, "distributed.worker.http.routes": []})  # nannies pass these on
    options: dict[str, Any] = {"security": security, "interface": interface, "protocol": "tls", **_NO_DASHBOARD}
    options |= {"nthreads": 1, "memory_limit": 0, "silence_logs": logging.WARNING, "death_timeout": _CONNECT_TIMEOUT}
    nannies = [Nanny(scheduler, name=name, **options) for name in names]
    terminated = asyncio.Event()
    try:
        await asyncio.gather(*(nanny.start() for nanny in nannies))
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, terminated.set)
        endings = [terminated.wait(), *(nanny.finished() for nanny in nannies)]
        await asyncio.wait(map(asyncio.create_task, endings), return_when=asyncio.FIRST_COMPLETED)
    except (OSError, RuntimeError) as error:
        remedy = "Check that the profile's 'interface' is a network that all nodes share"
        raise ClusterError(f"workers cannot join {scheduler} ({error.__cause__ or error}). {remedy}") from None
    finally:
        await asyncio.gather(*(nanny.close() for nanny in nannies))
