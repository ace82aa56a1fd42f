# Compare each scenario with the baseline.

COMPARED = {
    **ATOMIC_TABLES,
    "overview": "{run}/figures/overview.ecsv",
    "pop3": "{run}/figures/pop3.ecsv",
    "clusters": "{run}/clusters/limits.ecsv",
}
SCENARIO = "results/scenarios/{scenario}"


rule comparison:
    input:
        **{f"baseline_{name}": path.format(run="results") for name, path in COMPARED.items()},
        **{f"scenario_{name}": path.format(run=SCENARIO) for name, path in COMPARED.items()},
    output:
        table=f"{SCENARIO}/figures/comparison.ecsv",
        summary=report(
            f"{SCENARIO}/summary.txt",
            caption="../report/summary.rst",
            category="Scenario {scenario}",
            labels={"name": "summary"},
        ),
    log:
        f"{SCENARIO}/logs/comparison.log",
    wildcard_constraints:
        scenario="[^/]+",
    params:
        recipe=lambda w: recipe(
            "comparison.py", {"scenario": w.scenario, "changes": config["scenarios"][w.scenario]}
        ),
    script:
        "../scripts/comparison.py"
