"""A Dask cluster on a network that others share. An open Dask port runs anyone's code, so all of it speaks TLS."""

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
from quakesweep.execution.dask.local import QUIET

_ROLES = ("client", "scheduler", "worker")
_NO_PAGES: dict[str, Any] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # Dask always serves HTTP
_PATIENCE = 60  # s for which a worker tries to reach its scheduler


@contextmanager
def new_credentials(folder: Path) -> Iterator[Security]:
    """They are kept in a folder of their own, which only its owner can ever enter, and which goes at the end."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o700)
    try:
        with open(_pem(folder), "x", encoding="ascii", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            if any(path.stat().st_mode & 0o077 for path in (folder, _pem(folder))):
                raise InputError(Problem(folder, "its file system cannot keep a key private. Choose another folder"))
            made = Security.temporary()
            file.write(made.tls_client_key + made.tls_client_cert)
        yield credentials(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def credentials(folder: Path) -> Security:
    """One self-signed certificate is everyone's, and is the only one that is trusted."""
    files = ["tls_ca_file", *(f"tls_{role}_{part}" for role in _ROLES for part in ("cert", "key"))]
    return Security(require_encryption=True, **dict.fromkeys(files, str(_pem(folder))))


def _pem(folder: Path) -> Path:
    return folder / "key.pem"


def scheduler_options(interface: str | None, dashboard: str | None) -> dict[str, Any]:
    dask.config.set(QUIET)
    if not dashboard:
        dask.config.set({"distributed.scheduler.http.routes": []})  # a node's other users share its loopback
    place = {"interface": interface} if interface else {"host": socket.gethostname()}
    pages = {"dashboard": True, "dashboard_address": dashboard} if dashboard else _NO_PAGES
    return {"protocol": "tls://", "port": 0, **place, **pages}


async def serve(scheduler: str, security: Security, interface: str | None, names: Sequence[str]) -> None:
    """Run a worker of each name, until one closes for good or this process is told to end.

    A worker that dies is restarted by its nanny. One that loses its scheduler closes.
    """
    dask.config.set({**QUIET, "distributed.worker.http.routes": []})  # nannies pass these on
    options: dict[str, Any] = {
        "security": security,
        "interface": interface,
        "protocol": "tls",
        "death_timeout": _PATIENCE,
    }
    nannies = [
        Nanny(scheduler, name=name, nthreads=1, memory_limit=0, silence_logs=logging.WARNING, **options, **_NO_PAGES)
        for name in names
    ]
    told = asyncio.Event()
    try:
        await asyncio.gather(*(nanny.start() for nanny in nannies))
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, told.set)
        endings = [told.wait(), *(nanny.finished() for nanny in nannies)]
        await asyncio.wait(map(asyncio.create_task, endings), return_when=asyncio.FIRST_COMPLETED)
    except (OSError, RuntimeError) as error:
        remedy = "Check that the profile's 'interface' is a network that all nodes share"
        raise ClusterError(f"workers cannot join {scheduler} ({error.__cause__ or error}). {remedy}") from None
    finally:
        await asyncio.gather(*(nanny.close() for nanny in nannies))
