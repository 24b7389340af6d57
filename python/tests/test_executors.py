import multiprocessing
import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import nearpoints

PROBLEM = {"height": 10**21}


@pytest.fixture(scope="module")
def expected():
    return nearpoints.hall(**PROBLEM)


def test_pools_give_the_results_of_one_run(expected):
    processes = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))
    for executor in [ThreadPoolExecutor(2), processes]:
        with executor:
            assert nearpoints.hall(**PROBLEM, executor=executor, shards=5) == expected
            batch = {"batch": [[0, 0, 1, -1, 0], "x^3 + y^3 = 6*z^3"], "height": 99}
            assert nearpoints.points(**batch, executor=executor) == nearpoints.points(**batch)
            with pytest.raises(ValueError, match="only for"):
                nearpoints.cubes(height=99, method="sieve", executor=executor)


class Losing(ThreadPoolExecutor):
    """Fails shard 2 some times, and counts the shards that it is given."""

    def __init__(self, failures):
        super().__init__(2)
        self.failures, self.given = failures, []

    def submit(self, function, *args):
        self.given.append(args[2])
        if args[2] == 2 and self.given.count(2) <= self.failures:
            return super().submit(lambda: 1 / 0)
        return super().submit(function, *args)


def test_a_lost_shard_is_retried_or_reported_and_a_folder_resumes(expected, tmp_path):
    assert nearpoints.hall(**PROBLEM, executor=Losing(2), shards=3) == expected
    with pytest.raises(nearpoints.IncompleteError, match="--shard 2/3") as incomplete:
        nearpoints.hall(**PROBLEM, executor=Losing(3), shards=3, run_dir=tmp_path)
    assert isinstance(incomplete.value.__cause__, ZeroDivisionError)
    assert set(incomplete.value.results) < set(expected)
    executor = Losing(0)
    assert nearpoints.hall(**PROBLEM, executor=executor, shards=3, run_dir=tmp_path) == expected
    assert executor.given == [2]


def test_a_dask_cluster_survives_the_death_of_a_worker():
    problem, killed = {"height": 10**23}, []
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        processes = client.run(os.getpid)

        def kill_a_busy_worker(progress):
            busy = [worker for worker, tasks in client.processing().items() if tasks]
            if progress.share > 0 and busy and not killed:
                killed.append(processes[busy[0]])
                os.kill(killed[0], signal.SIGKILL)

        results = nearpoints.hall(**problem, executor=client, progress=kill_a_busy_worker)
        while len(client.nthreads()) < 2:
            time.sleep(0.1)
        assert killed and killed[0] not in client.run(os.getpid).values()
    assert results == nearpoints.hall(**problem)
