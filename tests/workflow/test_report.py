"""The reports, as a browser shows them."""

import re
import shutil
import subprocess
from html import unescape

import pytest
from astropy.table import Table
from matplotlib.figure import Figure

from atomic.partners import PARTNERS
from lyafeedback.jobs.provenance import stamp
from lyafeedback.jobs.report import gather, page, summary
from lyafeedback.jobs.writing import write_table

HOSTILE = "</script><u>x</u>"


def shown(path, tmp_path):
    """Return the page's elements once Chromium has built them and run any script."""
    chromium = shutil.which("chromium") or pytest.skip("needs chromium")
    options = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        f"--user-data-dir={tmp_path / 'user'}",
    ]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [chromium, *options, *offline, "--dump-dom", path.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


@pytest.fixture
def content(tmp_path, monkeypatch):
    """That of a run in which every text that a user can set is hostile."""
    monkeypatch.chdir(tmp_path)

    def write(name, inputs=(), **meta):
        table = Table({"a": [1]}, meta=meta)
        write_table(
            stamp(table, {}, {f"results/{i}.ecsv": "" for i in inputs}), f"results/{name}.ecsv"
        )

    atomic = [f"atomic/{name}" for name in ("rates", "h2_lines", "dust", "raman")]
    write(atomic[0], partner_sources=dict.fromkeys(PARTNERS, f"Rates {HOSTILE}"))
    for name in atomic[1:]:
        write(name, source=f"Source of {name} {HOSTILE}", warnings=[f"Beware {HOSTILE}"])
    write("clusters/limits", atomic, source="A catalogue", reading=[f"Columns {HOSTILE}"])
    said = {"findings": [f"M_F is 42 {HOSTILE}"], "assumes": f"A sphere {HOSTILE}"}
    write("figures/overview", ["clusters/limits"], **said)
    write("figures/modes")
    write("scenarios/new/figures/comparison", summary=[f"Cluster {HOSTILE} is allowed."])
    names = ("figures/overview", "figures/modes", "scenarios/new/figures/comparison")
    images = [f"results/{name}.png" for name in names]
    for image in images:
        Figure(figsize=(1, 1)).savefig(image)
    changes = {"dust": {"kappa_abs": 1, "source": HOSTILE}, f"overview.regions.{HOSTILE}": None}
    settings = {"atomic_data": "default", "method": "table", "formats": ["png", "svg"]}
    return gather(settings | {"changes": changes}, images)


def test_the_report_opens_on_the_findings_and_keeps_users_text_as_text(content, tmp_path):
    (tmp_path / "report.html").write_text(page(content), encoding="utf-8")
    elements = shown(tmp_path / "report.html", tmp_path)
    assert "<u>" not in elements
    assert elements.count("<img ") == 3
    headings = re.findall(r"<h2.*?>(.*?)</h2>", elements)
    assert headings[:4] == ["Findings", "Assumptions", "Warnings", "Data in use"]
    assert headings[4:6] == ["Radiative transfer", "Scenario new"]
    text = " ".join(unescape(re.sub("<.*?>", " ", elements)).split())
    assert f"Findings M F is 42 {HOSTILE} The force multiplier over metallicity" in text
    assert "<li><i>M</i><sub>F</sub> is 42" in elements
    assert re.findall(r'href="figures/overview\.(\w+)"', elements) == ["png", "svg", "ecsv"]
    assert f"Dust Changed Source of atomic/dust {HOSTILE} Raman scattering Source" in text
    for start in ("A sphere", "Beware", "Rates", "Columns", "Cluster"):
        assert f"{start} {HOSTILE}" in text


def test_the_summary_has_each_warning_once_and_the_findings(content):
    assert summary(content).split("\n\n") == [
        f"\nWarnings\n- atomic/dust: Beware {HOSTILE}",
        f"Findings\n- M_F is 42 {HOSTILE}",
        f"Scenario new against the baseline\n- Cluster {HOSTILE} is allowed.\n",
    ]


@pytest.mark.slow
def test_snakemakes_own_report_keeps_users_text_as_text(folder, tmp_path):
    regions = {HOSTILE: {"metallicity": [0.1, 1], "column_HI": [1e21, 1e22]}}
    scenario = {"raman": {"cross_section": 1e-25, "source": HOSTILE}}
    folder.configure(method="fit", overview={"regions": regions}, scenarios={"new": scenario})
    target = "results/scenarios/new/figures/overview.png"
    folder.run(target)
    folder.run(target, "--report", tmp_path / "own.html")
    elements = shown(tmp_path / "own.html", tmp_path)
    assert "<u>x</u>" not in elements
    assert re.search(r'id="app">\s*<div', elements), "its scripts did not build the page"
