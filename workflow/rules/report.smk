# Gather the figures in Snakemake's report.


rule figures:
    input:
        REPORTED,


rule html_report:
    input:
        REPORTED,
    output:
        "results/report.html",
    log:
        "results/logs/report.log",
    localrule: True
    params:
        recipe=lambda w: recipe(
            "html_report.py",
            dict(config),
            data=sorted(resource("workflow/report").glob("*.rst")),
            code=[STUDY_FOLDER / name / "caption.rst" for name in STUDIES],
        ),
    script:
        "../scripts/html_report.py"
