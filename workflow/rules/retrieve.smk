# The only rules that use the network. They run only if the config asks for a download.

from lyafeedback.jobs.recipes import packed
from lyafeedback.studies.colt import DOWNLOAD_FOLDER
from lyafeedback.config.locations import DOWNLOADS, file_entries

ADDRESSES = {entry["sha256"]: entry["url"] for entry in file_entries(RUNS) if "url" in entry}


rule download:
    output:
        f"{DOWNLOADS}/{{sha256}}/{{name}}",
    log:
        "results/logs/download_{sha256}_{name}.log",
    wildcard_constraints:
        sha256="[0-9a-f]{64}",
    localrule: True
    params:
        # The path holds the checksum, so nothing else calls for a new download.
        recipe=lambda w: packed(settings={"url": ADDRESSES[w.sha256]}),
    script:
        "../scripts/download.py"


rule download_colt:
    output:
        DOWNLOAD_FOLDER / "{name}",
    log:
        "results/logs/download_{name}.log",
    localrule: True
    params:
        recipe=lambda w: packed(settings={}),
    script:
        "../scripts/download_colt.py"
