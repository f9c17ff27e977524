import json
import socket

import pytest

from hbmols.errors import InputError
from hbmols.study.running import cluster
from tests.study.commands import run_files, start, wait_until, write_study

distributed = pytest.importorskip("distributed")


def test_a_study_ends_whole_when_a_worker_is_killed(tmp_path, dask):
    contact = tmp_path / "scheduler.json"
    dask("scheduler", "--port", "0", "--scheduler-file", contact)
    wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    options = ("--nthreads", "1", "--no-nanny", "--local-directory", ".")
    workers = [dask("worker", address, *options, "--name", name) for name in ("doomed", "other")]
    write_study(tmp_path, "time = 0.2", runs=10)

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        with start(tmp_path, "--scheduler", address) as study:
            try:
                wait_until(lambda: run_files(tmp_path) or study.poll() is not None)
                # Both have runs in hand, so the kill takes one away.
                assert [bool(keys) for keys in client.processing().values()] == [True, True]
                workers[0].kill()
                _, errors = study.communicate(timeout=180)
            finally:
                study.kill()
        assert len(client.nthreads()) == 1
    assert study.returncode == 0, errors
    runs = [json.loads(data) for data in run_files(tmp_path).values()]
    assert len({run["settings"]["seed"] for run in runs}) == len(runs) == 20
    assert {run["stopped"] for run in runs} == {"time"}
    assert (tmp_path / "out" / "report.html").exists()


def test_an_address_without_a_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            next(cluster.run_on_cluster([], f"tcp://127.0.0.1:{ours.getsockname()[1]}"))
