# The target `turbulence`: run the ensemble of 3-D clouds in batches, and fit the model to it.

ENSEMBLE_RUN = {key: int(value) for key, value in config["turbulence"].items()}
FIRST_BATCH = ENSEMBLE_RUN.pop("first_batch")
ENSEMBLE_BATCHES = range(FIRST_BATCH, FIRST_BATCH + ENSEMBLE_RUN.pop("batches"))
ENSEMBLE_BATCH = "results/turbulence/batches/{batch}.ecsv"


rule turbulence:
    input:
        "results/turbulence/ensemble.ecsv",
        "results/turbulence/calibration.ecsv",


rule turbulence_batch:
    input:
        RECORDS,
    output:
        ENSEMBLE_BATCH,
    log:
        "results/logs/turbulence/{batch}.log",
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        recipe=lambda w: recipe("turbulence_batch.py", ENSEMBLE_RUN),
    script:
        "../scripts/turbulence_batch.py"


rule turbulence_gather:
    input:
        expand(ENSEMBLE_BATCH, batch=ENSEMBLE_BATCHES),
    output:
        "results/turbulence/ensemble.ecsv",
    log:
        "results/logs/turbulence/gather.log",
    params:
        recipe=lambda w: recipe("turbulence_gather.py", ENSEMBLE_RUN),
    script:
        "../scripts/turbulence_gather.py"


rule turbulence_calibrate:
    input:
        rules.turbulence_gather.output,
    output:
        "results/turbulence/calibration.ecsv",
    log:
        "results/logs/turbulence/calibrate.log",
    params:
        recipe=lambda w: recipe("turbulence_calibrate.py"),
    script:
        "../scripts/turbulence_calibrate.py"
