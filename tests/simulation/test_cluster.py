"""A real Dask cluster on loopback, with its workers in processes of their own."""

import subprocess
import sys

import pytest

import plantopt
from plantopt.base import clock
from tests.samples import BENCHMARK_PLANTS, PLANTS, ROOT

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")


@pytest.fixture(scope="module")
def cluster():
    plantopt.simulate(PLANTS / "starter.yaml", policy="failure", runs=1)  # The workers' cache.
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **local) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        workers = [subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) for _ in "12"]
        try:
            scheduler.wait_for_workers(2, timeout=60)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_the_same_numbers_though_a_worker_is_lost(cluster):
    address, workers = cluster
    plant = BENCHMARK_PLANTS / "wear_15.yaml"
    options = {"policy": ["failure", "lookahead"], "runs": 1500, "seed": 7}
    killed_at = []

    def kill_one(news):
        if news.startswith("Simulated") and not killed_at:
            killed_at.append(news)
            workers[0].kill()

    with clock.command(kill_one):
        shared = plantopt.simulate(plant, scheduler=address, **options)
    assert workers[0].wait(5) and not killed_at[0].startswith("Simulated 1,500")
    assert shared == plantopt.simulate(plant, workers=2, **options)


@pytest.mark.parametrize("options", [{"solver": "quick"}, {"run": "simulate", "policy": "age"}])
def test_a_sweep(cluster, options):
    options |= {"vary": {"units.reaction.startup_cost": [0, 90_000]}, "horizon": "1 y"}
    plant = PLANTS / "starter.yaml"
    assert plantopt.sweep(plant, scheduler=cluster[0], **options) == plantopt.sweep(
        plant, **options
    )
