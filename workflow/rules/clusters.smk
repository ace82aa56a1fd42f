# Each cluster's limit, on the tables that the atomic rules wrote.


def limits_recipe(wildcards):
    chosen = settings(wildcards, "method", "stars", "clusters")
    chosen["clusters"] = {key: chosen["clusters"][key] for key in ("catalogues", "birth_cloud")}
    # The paper's theory has no shell, which then takes the table.
    needs = chosen if chosen["method"] == "transfer" else chosen | {"method": "table"}
    return recipe("cluster_limits.py", chosen, data=model_data(needs))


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
