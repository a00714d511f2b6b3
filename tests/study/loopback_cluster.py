"""A Dask cluster that stays on this computer."""

import asyncio
import subprocess
import sys
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from distributed import Client, LocalCluster, Worker

from tests.support import ROOT, keep_to_loopback

LOOPBACK = "127.0.0.1"


@contextmanager
def loopback_cluster(workers=1):
    """Workers in this process. Over TCP, their tasks are pickled as for any other cluster."""
    with (
        _own_address_known(),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            processes=False,
            protocol="tcp",
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
    ):
        yield cluster


@contextmanager
def worker_processes(count):
    """Yield a client of workers that each have a process of their own, with one thread."""
    with loopback_cluster(workers=0) as cluster, Client(cluster) as client:
        # Started here, since the processes that Dask spawns would not keep to loopback.
        command = [sys.executable, "-m", "tests.study.loopback_cluster", cluster.scheduler_address]
        processes = [subprocess.Popen(command, cwd=ROOT) for _ in range(count)]
        try:
            client.wait_for_workers(count, timeout=120)
            yield client
        finally:
            for process in processes:
                process.kill()
                process.wait()


def _own_address_known():
    """Dask would learn its own address by pointing a socket at a public DNS server."""
    return patch("distributed.utils._get_ip", return_value=LOOPBACK)


async def _work_for(scheduler):
    options = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0", "death_timeout": 60}
    async with Worker(scheduler, nthreads=1, **options) as worker:
        await worker.finished()


if __name__ == "__main__":
    keep_to_loopback(pytest.MonkeyPatch())
    with _own_address_known():
        asyncio.run(_work_for(sys.argv[1]))
