# Each cluster's limit, on the tables that the atomic rules wrote.


def limits_recipe(wildcards):
    chosen = settings(wildcards, "method", "stars", "clusters", "dispersal")
    chosen["clusters"] = {
        k: chosen["clusters"][k] for k in ("catalogues", "birth_cloud", "unknown")
    }
    chosen["dispersal"] = {"cloud": chosen["dispersal"]["cloud"]}
    return recipe("cluster_limits.py", chosen, data=model_data(chosen))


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
