"""A Dask cluster that stays on this computer."""

from contextlib import contextmanager
from unittest.mock import patch

from distributed import LocalCluster

LOOPBACK = "127.0.0.1"


@contextmanager
def loopback_cluster():
    """One worker in this process. Over TCP, its tasks are pickled as for any other cluster."""
    # Dask would learn its own address by pointing a socket at a public DNS server.
    with (
        patch("distributed.utils._get_ip", return_value=LOOPBACK),
        LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            processes=False,
            protocol="tcp",
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
    ):
        yield cluster
