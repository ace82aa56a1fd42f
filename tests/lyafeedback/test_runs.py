"""How a run ends when it is interrupted or its job is killed, and what a job may use."""

import io
import json
import logging
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from lyafeedback.jobs.arguments import parsed
from lyafeedback.jobs.job import running
from lyafeedback.jobs.progress import Progress


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_folder_named_default_is_no_profile():
    Path("default").mkdir()
    options, _ = parsed([])
    assert options.rerun_incomplete and options.scheduler == "greedy"


def test_a_users_own_workflow_profile_still_counts():
    Path("mine").mkdir()
    Path("mine/config.yaml").write_text("keep-going: true")
    assert parsed(["--workflow-profile", "mine"])[0].keep_going


def test_slurms_reason_for_a_failure_is_shown():
    reason = "SLURM-job '12' failed, SLURM status is: 'TIMEOUT'. "
    fields = {"rule_name": "batch", "rule_msg": reason, "log": ["batch.log", "12.log"]}
    progress = Progress(shown := io.StringIO(), io.StringIO(), Event())
    progress.hear(logging.makeLogRecord(fields | {"event": LogEvent.JOB_ERROR}))
    assert shown.getvalue() == (
        f"Error: a job of the rule batch failed. {reason}Its logs are batch.log, 12.log\n"
    )


@pytest.mark.parametrize(("granted", "allowed", "threads"), [(1, "", 1), (4, "2", 2), (3, "8", 3)])
def test_a_job_keeps_to_its_threads(monkeypatch, granted, allowed, threads):
    monkeypatch.setenv("NUMBA_NUM_THREADS", allowed)
    monkeypatch.delitem(sys.modules, "numba", raising=False)  # as in a job that has just started
    monkeypatch.setattr("lyafeedback.jobs.job.gc", SimpleNamespace(set_threshold=int, freeze=int))
    params = SimpleNamespace(recipe=json.dumps({"settings": {}}))
    with running(SimpleNamespace(params=params, input=[], log=["job.log"], threads=granted)):
        assert os.environ["NUMBA_NUM_THREADS"] == str(threads)


def test_ctrl_c_ends_a_run_with_one_line():
    Path("Snakefile").write_text(
        "rule wait:\n    output: 'never'\n    shell: '{sys.executable:q} wait.py'\n"
    )
    Path("wait.py").write_text("import time\nopen('begun', 'w').close()\ntime.sleep(100)\n")
    command = [sys.executable, "-m", "lyafeedback", "run", "--snakefile", "Snakefile"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, process_group=0) as run:
        while not Path("begun").exists() and run.poll() is None:
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGINT)  # a terminal sends it to the jobs too
        printed = run.communicate()[1]
    assert (
        printed == "Running\nThe run was interrupted. The same command will carry on from here.\n"
    )
    assert run.returncode == 130
