# The target `close_coupling`: blocks of separations, the curves, and blocks of energies.

from atomic.structure.curves import separation_grid
from lyafeedback.config.objects import axis

COUPLING = config["close_coupling"]
COUPLING_JOB = {key: int(value) for key, value in COUPLING["job"].items()}
# Enough for any `extra_states`, so that a change in the scattering leaves the structure alone.
STRUCTURE = {"basis": COUPLING["basis"], "states": 12}
SCATTERING = {key: COUPLING[key] for key in ("extra_states", "step", "splitting")}


def coupling_blocks(key, grid):
    """Split the grid of one key into jobs, which are named for their first and last points."""
    with one_message():
        if COUPLING[key]["from"] >= COUPLING[key]["to"]:
            raise InputError(f"config key close_coupling.{key}: `from` must be below `to`")
    points, size = grid(COUPLING[key]).tolist(), COUPLING_JOB[key]
    return {
        f"{start}-{min(start+size, len(points))-1}": points[start : start + size]
        for start in range(0, len(points), size)
    }


SEPARATION_BLOCKS = coupling_blocks(
    "separations", lambda grid: separation_grid(grid["from"], grid["to"], int(grid["points"]))
)
ENERGY_BLOCKS = coupling_blocks("energies", axis)


rule close_coupling:
    input:
        "results/close_coupling/H_close_coupling.ecsv",


rule close_coupling_states:
    input:
        RECORDS,
    output:
        temp("results/close_coupling/states/{block}.npz"),
    log:
        "results/logs/close_coupling/states_{block}.log",
    wildcard_constraints:
        block="|".join(SEPARATION_BLOCKS),
    threads: 1
    resources:
        mem_mb=COUPLING_JOB["memory_mb"],
        runtime=COUPLING_JOB["minutes"],
    params:
        recipe=lambda w: recipe(
            "close_coupling_states.py", STRUCTURE | {"separations": SEPARATION_BLOCKS[w.block]}
        ),
    script:
        "../scripts/close_coupling_states.py"


rule close_coupling_curves:
    input:
        RECORDS,
        states=expand(rules.close_coupling_states.output, block=SEPARATION_BLOCKS),
    output:
        "results/close_coupling/curves.npz",
    log:
        "results/logs/close_coupling/curves.log",
    threads: 1
    resources:
        mem_mb=COUPLING_JOB["memory_mb"],
        runtime=COUPLING_JOB["minutes"],
    params:
        # The states are deleted once joined, so this rule has to notice their settings too.
        recipe=lambda w: recipe(
            "close_coupling_curves.py", STRUCTURE | {"separations": COUPLING["separations"]}
        ),
    script:
        "../scripts/close_coupling_curves.py"


rule close_coupling_energies:
    input:
        rules.close_coupling_curves.output,
    output:
        "results/close_coupling/energies/{block}.ecsv",
    log:
        "results/logs/close_coupling/energies_{block}.log",
    wildcard_constraints:
        block="|".join(ENERGY_BLOCKS),
    threads: 1
    resources:
        mem_mb=COUPLING_JOB["memory_mb"],
        runtime=COUPLING_JOB["minutes"],
    params:
        recipe=lambda w: recipe(
            "close_coupling_energies.py", SCATTERING | {"energies": ENERGY_BLOCKS[w.block]}
        ),
    script:
        "../scripts/close_coupling_energies.py"


rule close_coupling_table:
    input:
        expand(rules.close_coupling_energies.output, block=ENERGY_BLOCKS),
    output:
        total="results/close_coupling/H_close_coupling.ecsv",
        shares="results/close_coupling/symmetries.ecsv",
    log:
        "results/logs/close_coupling/table.log",
    localrule: True
    params:
        recipe=lambda w: recipe(
            "close_coupling_table.py", {key: COUPLING[key] for key in COUPLING if key != "job"}
        ),
    script:
        "../scripts/close_coupling_table.py"
