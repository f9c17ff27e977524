import json
import socket
import threading

import pytest

from hbmols import cluster_watch
from hbmols.cli.program import run
from hbmols.errors import InputError
from hbmols.study.running import cluster
from tests.study.commands import run_files, start, start_cluster, wait_until, write_study

distributed = pytest.importorskip("distributed")


def test_a_study_ends_whole_when_a_worker_is_killed(tmp_path, dask):
    address, _, workers = start_cluster(dask, tmp_path, 2)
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


def test_a_study_outlives_its_last_worker_and_then_its_scheduler(
    tmp_path, dask, monkeypatch, capsys
):
    address, scheduler, [worker] = start_cluster(dask, tmp_path, 1)
    write_study(tmp_path, "time = 0.1", runs=100)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cluster_watch, "_CHECK_SECONDS", 0.05)
    monkeypatch.setattr(cluster_watch, "_WAIT_FOR_WORKERS_SECONDS", 0.1)
    threading.Thread(
        target=lambda: (wait_until(lambda: run_files(tmp_path)), worker.kill()), daemon=True
    ).start()
    with pytest.raises(SystemExit, match="2"):
        run(["study", "s.toml", "--out", "out", "--scheduler", address])
    errors, kept = capsys.readouterr().err, run_files(tmp_path)
    assert "has lost its last worker" in errors and "no other came. The finished runs" in errors
    assert 0 < len(kept) < 200

    with start(tmp_path, "--scheduler", address) as study:
        try:
            next(line for line in study.stderr if "no workers yet" in line)
            scheduler.kill()
            output, errors = study.communicate(timeout=120)
        finally:
            study.kill()
    assert f"of which {len(kept)} finished" in output
    assert (study.returncode, errors.count("\n")) == (2, 1), errors
    assert "Dask scheduler" in errors and "the same command does the rest" in errors
    assert run_files(tmp_path) == kept


def test_an_address_without_a_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            next(cluster.run_on_cluster([], f"tcp://127.0.0.1:{ours.getsockname()[1]}"))
