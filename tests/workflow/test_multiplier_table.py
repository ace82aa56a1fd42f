"""The networks of the target `multiplier_table`, from end to end with small settings."""

import numpy as np
import pytest

from cloudmodel.table.network import shipped_file


@pytest.mark.slow
def test_networks_are_rebuilt_in_resumable_jobs(folder):
    small = {"rounds": 2, "batches": 1, "clouds": 1500, "checked": 100}
    small |= {"quick_steps": 100, "steps": 1500}
    folder.configure(multiplier_table=small)
    first = folder.path / "results/table/solved/0.npy"
    folder.run("results/table/solved/0.npy")
    date = first.stat().st_mtime_ns
    folder.run("results/table/network_accuracy.ecsv")
    assert first.stat().st_mtime_ns == date
    # So few clouds give no accuracy to speak of, but untrained networks are off by factors.
    assert folder.table("table/network_accuracy.ecsv")["median"].max() < 0.4
    built = np.load(folder.path / "results/table/multiplier_networks.npz")["solver_fingerprint"]
    assert built == pytest.approx(np.load(shipped_file())["solver_fingerprint"], rel=3e-3, abs=1e-4)
