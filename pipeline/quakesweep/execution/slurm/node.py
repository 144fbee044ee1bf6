"""Checks that a compute node can run the study, and creates its scratch folder."""

import logging
import os
import platform
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path
from string import Template

import psutil

from quakesweep.errors import AuditWarning, ClusterError, FieldError, InputError, Problem
from quakesweep.execution.slurm.request import JobRequest

logger = logging.getLogger(__name__)

_PACKAGES = ("quakesweep", "numpy", "scipy", "numba", "openseespy", "dask", "distributed", "xarray", "zarr")


def package_versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that must be the same on every node."""
    versions = {name: next((each.version for each in distributions(name=name)), "missing") for name in _PACKAGES}
    return {"Python": platform.python_version(), **versions}


@contextmanager
def prepare_node(request: JobRequest) -> Iterator[None]:
    """Check the node's packages, network interface and OpenSees.

    Inside the block, temporary files go to a private folder in the scratch, which is removed at the end.
    """
    profile, document = request.profile, request.document
    here = package_versions()
    if changed := [f"{name} is {here[name]}, not {was}" for name, was in request.versions.items() if here[name] != was]:
        raise ClusterError(f"on this node {', and '.join(changed)} as at submit. Check 'modules', and submit again")
    with document.errors_at("interface"):
        if profile.interface and profile.interface not in (known := psutil.net_if_addrs()):
            raise FieldError(f"{platform.node()} has no '{profile.interface}'. Use one of: {', '.join(known)}")
    with document.errors_at("scratch"):
        scratch = _private_folder(profile.scratch)
    with scratch:
        os.environ["TMPDIR"] = tempfile.tempdir = scratch.name
        if request.needs_opensees or request.audited:
            _check_opensees(required=request.needs_opensees)
        logger.info("%s passed its check. Its scratch is %s", platform.node(), scratch.name)
        yield


def check_paths(request: JobRequest, out: Path) -> None:
    """Raise InputError if this node cannot read the study or write to the output folder."""
    for path, access, verb in ((request.study, os.R_OK, "read"), (out, os.W_OK, "write to")):
        if not os.access(path, access):
            raise InputError(Problem(path, f"{platform.node()} cannot {verb} it. Use a file system that nodes share"))


def _private_folder(scratch: str | None) -> "tempfile.TemporaryDirectory[str]":
    """Create a private folder in the scratch. Variables are expanded here, so no shell ever reads the path."""
    parent = None
    try:
        if scratch:
            values = {name: value for name, value in os.environ.items() if value}
            parent = Path(Template(scratch).substitute(values)).expanduser()
            parent.mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix="quakesweep-", dir=parent, ignore_cleanup_errors=True)
    except KeyError as error:
        raise FieldError(f"${error.args[0]} is not set on {platform.node()}. Export it under 'setup'") from None
    except (OSError, RuntimeError) as error:
        raise FieldError(f"{platform.node()} cannot write there ({error}). Choose another folder") from None


def _check_opensees(required: bool) -> None:
    """If OpenSeesPy does not load, raise ClusterError when it is required, and warn when it is not."""
    from quakesweep.engines.opensees.process import load_failure

    if not (failure := load_failure()):
        return
    remedy = "Add the libraries that it lacks to 'modules'"
    message = f"OpenSeesPy does not start on {platform.node()} ({failure}). {remedy}"
    if required:
        raise ClusterError(f"{message}. Only a built-in building on the native engine runs without it")
    message += ". The study continues, and this node skips the audit in OpenSees"
    warnings.warn(message, AuditWarning, stacklevel=1)
