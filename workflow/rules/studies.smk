# A job for each folder of lyafeedback/studies: it writes the study's table, and draws it.


def study_settings(wildcards):
    return settings(wildcards, *STUDIES[wildcards.study].settings)


def study_inputs(wildcards):
    study, chosen = STUDIES[wildcards.study], study_settings(wildcards)
    inputs = {name: path.format(run=wildcards.run) for name, path in study.tables.items()}
    if study.atomic_data:
        inputs["atomic"] = expand(ATOMIC_TABLES.values(), run=wildcards.run)
    inputs["downloads"] = downloads(chosen)
    if "colt" in chosen and COLT_IS_DOWNLOADED:
        inputs["downloads"] += COLT_FILES
    return inputs


def study_recipe(wildcards):
    chosen = study_settings(wildcards)
    return recipe(
        "study.py",
        chosen,
        data=[*STUDIES[wildcards.study].files(), *model_data(chosen)],
        code=[STUDY_FOLDER / wildcards.study / f"{n}.py" for n in ("__init__", "table", "figure")],
    )


def section(wildcards):
    if wildcards.run == "results":
        return STUDIES[wildcards.study].section
    return f"Scenario {Path(wildcards.run).name}"


# A caption cannot depend on a wildcard, so each study has a rule.
for study_name in STUDIES:

    rule:
        name:
            f"study_{study_name}"
        input:
            RECORDS,
            unpack(study_inputs),
        output:
            table="{run}/figures/{study}.ecsv",
            png=report(
                "{run}/figures/{study}.png",
                caption=str(STUDY_FOLDER / study_name / "caption.rst"),
                category=section,
                labels={"name": "{study}"},
            ),
            pdf="{run}/figures/{study}.pdf",
        log:
            "{run}/logs/{study}_study.log",
        wildcard_constraints:
            study=study_name,
        params:
            recipe=study_recipe,
        script:
            "../scripts/study.py"


for target_name in sorted({study.target for study in STUDIES.values() if study.target}):

    rule:
        name:
            target_name
        input:
            study_figures(target_name),


rule scenario_summary:
    input:
        "results/scenarios/{scenario}/figures/comparison.ecsv",
    output:
        report(
            "results/scenarios/{scenario}/summary.txt",
            caption="../report/summary.rst",
            category="Scenario {scenario}",
            labels={"name": "summary"},
        ),
    log:
        "results/scenarios/{scenario}/logs/summary.log",
    wildcard_constraints:
        scenario="[^/]+",
    params:
        recipe=lambda w: recipe("scenario_summary.py"),
    script:
        "../scripts/scenario_summary.py"
