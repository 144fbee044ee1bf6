"""`run --scheduler`, on a cluster that the test starts on loopback."""

import socket

import dask
import pytest
from distributed import Client, LocalCluster

import quakesweep
from quakesweep.execution.dask.existing import existing_cluster
from quakesweep.execution.dask.tls import new_credentials
from quakesweep.report import page
from support import write_study

pytestmark = pytest.mark.slow

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}


def test_a_cluster_is_joined_with_dasks_own_credentials_and_left_running(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "plot_all", lambda results: {})
    study = write_study(tmp_path, ("solver:", "audit: false\nsolver:"), records=1)
    files = {f"distributed.comm.tls.{name}": str(tmp_path / "private/key.pem") for name in ("ca-file", "client.cert")}
    with (
        new_credentials(tmp_path / "private") as security,
        LocalCluster(n_workers=1, threads_per_worker=1, security=security, **LOOPBACK) as cluster,
    ):
        with dask.config.set(files):
            results = quakesweep.run(study, tmp_path / "out", scheduler=cluster.scheduler_address)
        assert results["fragility"].capacity.notnull().all()
        with Client(cluster, set_as_default=False) as client:
            assert client.submit(abs, -1).result() == 1


@pytest.fixture
def no_network(monkeypatch):
    for name in ("getaddrinfo", "gethostbyname", "socket"):
        monkeypatch.setattr(socket, name, lambda *arguments, **more: pytest.fail("the network was used"))


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("tcp://node.invalid:8786", "neither encrypted nor on loopback.*Start the cluster with TLS"),
        ("192.0.2.1:8786", "neither encrypted nor on loopback"),
        ("tcp://127.0.0.1.invalid:8786", "neither encrypted nor on loopback"),
        ("ws://127.0.0.1:8786", "not a scheduler's address"),
        ("tcp://127.0.0.1", "not a scheduler's address"),
        ("tls://127.0.0.1:8786", "needs credentials"),
    ],
)
def test_addresses_that_are_refused(tmp_path, address, message):
    with pytest.raises(quakesweep.InputError, match=message):
        quakesweep.run(tmp_path / "study.yaml", tmp_path / "out", scheduler=address)


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize("address", ["tcp://127.0.0.1:8786", "localhost:8786", "tcp://[::1]:8786"])
def test_plain_tcp_is_allowed_on_loopback(address):
    assert callable(existing_cluster(address))
