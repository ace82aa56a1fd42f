"""A scenario over the baseline."""

from atomic.stored import STORED_TABLES
from lyafeedback.studies import Study

_COMPARED = {
    **{name: f"atomic/{name}.ecsv" for name in STORED_TABLES},
    "overview": "figures/overview.ecsv",
    "pop3": "figures/pop3.ecsv",
    "clusters": "clusters/limits.ecsv",
    "metallicity": "figures/cluster_metallicity.ecsv",
}

STUDY = Study(
    title="The scenario beside the baseline",
    section="Scenarios",
    baseline=False,
    scenarios=True,
    settings=("scenario", "changes"),
    tables={
        f"{name}_{table}": f"{run}/{path}"
        for name, run in (("baseline", "results"), ("scenario", "{run}"))
        for table, path in _COMPARED.items()
    },
)
