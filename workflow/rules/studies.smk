# Two jobs for each folder of lyafeedback/studies: one writes the table, and one draws it.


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
        code=[STUDY_FOLDER / wildcards.study / f"{n}.py" for n in ("__init__", "table")],
    )


def section(wildcards):
    if wildcards.run == "results":
        return STUDIES[wildcards.study].section
    return f"Scenario {Path(wildcards.run).name}"


# A caption cannot depend on a wildcard, so each study has rules of its own.
for study_name in STUDIES:

    rule:
        name:
            f"study_{study_name}"
        input:
            RECORDS,
            unpack(study_inputs),
        output:
            "{run}/figures/{study}.ecsv",
        log:
            "{run}/logs/{study}_study.log",
        wildcard_constraints:
            study=study_name,
        params:
            recipe=study_recipe,
        run:
            run_in_worker("study.py", input, output, log, params, wildcards, threads)

    rule:
        name:
            f"draw_{study_name}"
        input:
            "{run}/figures/{study}.ecsv",
            FORMATS_RECORD,
        output:
            report(
                "{run}/figures/{study}.png",
                caption=str(STUDY_FOLDER / study_name / "caption.rst"),
                category=section,
                labels={"name": STUDIES[study_name].title or study_name},
            ),
            [f"{{run}}/figures/{{study}}.{ending}" for ending in OTHER_FORMATS],
        log:
            "{run}/logs/{study}_figure.log",
        wildcard_constraints:
            study=study_name,
        localrule: True
        params:
            recipe=lambda w: drawing_recipe(w.study, w.study),
        run:
            draw_figure(input, output, log, params)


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
