# The cloud model, on the tables that the atomic rules wrote.

from cloudmodel.feedback import POPULATIONS

# Each study's module in lyafeedback/studies, and the config keys that it reads.
CLOUD_STUDIES = {
    "overview": ("method", "stars", "overview"),
    "pop3": ("method", "pop3"),
    "sensitivity": ("method", "sensitivity"),
    "destruction": (),
    "rate_shares": (),
}


def model_data(chosen):
    """The shipped files that a job with these settings reads."""
    files = [POPULATIONS] if "stars" in chosen else []
    if chosen.get("method") == "table":
        files.append(resource("data/multiplier_table.npz"))
    return files


def study_recipe(wildcards):
    chosen = settings(wildcards, *CLOUD_STUDIES[wildcards.study])
    study = f"lyafeedback.studies.{wildcards.study}"
    return recipe("cloud_study.py", chosen, data=model_data(chosen), module=study)


def limits_recipe(wildcards):
    chosen = settings(wildcards, "method", "stars", "clusters")
    chosen["clusters"] = {key: chosen["clusters"][key] for key in ("catalogues", "birth_cloud")}
    return recipe("cluster_limits.py", chosen, data=model_data(chosen))


rule cloud_study:
    input:
        **ATOMIC_TABLES,
    output:
        "{run}/figures/{study}.ecsv",
    log:
        "{run}/logs/{study}.log",
    wildcard_constraints:
        study="|".join(CLOUD_STUDIES),
    params:
        recipe=study_recipe,
    script:
        "../scripts/cloud_study.py"


rule cluster_limits:
    input:
        lambda w: downloads(settings(w, "clusters")),
        **ATOMIC_TABLES,
    output:
        "{run}/clusters/limits.ecsv",
    log:
        "{run}/logs/cluster_limits.log",
    params:
        recipe=limits_recipe,
    script:
        "../scripts/cluster_limits.py"


rule cluster_plane:
    input:
        "{run}/clusters/limits.ecsv",
    output:
        "{run}/figures/clusters.ecsv",
    log:
        "{run}/logs/cluster_plane.log",
    params:
        recipe=lambda w: recipe("cluster_plane.py", settings(w, "stars", "clusters")),
    script:
        "../scripts/cluster_plane.py"
