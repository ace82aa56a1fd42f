"""What a run found and assumed: one self-contained page, and a few lines for the terminal."""

import base64
import json
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from docutils.core import publish_parts
from jinja2 import Environment, StrictUndefined

from atomic.partners import PARTNERS
from atomic.plumbing.resources import resource
from lyafeedback import __version__
from lyafeedback.jobs.headers import with_upstream
from lyafeedback.plotting.notation import SUBSCRIPTED
from lyafeedback.studies import FOLDER, all_studies

_HEADLINE = "Discussion"
_WIDTH = 100


@dataclass(frozen=True)
class Entry:
    """One figure, and what its table says."""

    image: Path
    meta: Mapping[str, Any]

    @property
    def name(self) -> str:
        return self.image.stem

    @property
    def title(self) -> str:
        return all_studies()[self.name].title

    @property
    def scenario(self) -> str | None:
        return self.image.parts[2] if self.image.parts[1] == "scenarios" else None

    @property
    def section(self) -> str:
        return f"Scenario {self.scenario}" if self.scenario else all_studies()[self.name].section

    @property
    def link(self) -> str:
        """The path from the report, without an ending."""
        return self.image.relative_to("results").with_suffix("").as_posix()

    @property
    def encoded(self) -> str:
        return base64.b64encode(self.image.read_bytes()).decode()

    @property
    def caption(self) -> str:
        """The caption, as HTML."""
        text = (FOLDER / self.name / "caption.rst").read_text(encoding="utf-8")
        return str(publish_parts(text, writer="html5")["body"])


@dataclass(frozen=True)
class Content:
    """All that the report says."""

    settings: Mapping[str, Any]
    sections: dict[str, list[Entry]]
    findings: list[str]
    scenarios: dict[str, list[str]]  # how each differs from the baseline
    assumptions: dict[str, str]  # by the title of each headline figure
    warnings: list[str]
    data: list[tuple[str, bool, list[str]]]  # what, whether it is swapped, and its sources
    readings: list[str]
    sources: list[str]


def gather(settings: Mapping[str, Any], images: Sequence[str]) -> Content:
    """Collect the content from the tables beside the figures, and from those upstream."""
    tables = {image: image.removesuffix(".png") + ".ecsv" for image in images}
    metas = with_upstream(tables.values())
    entries = [Entry(Path(image), metas[table]) for image, table in tables.items()]
    sections: dict[str, list[Entry]] = {}
    for entry in entries:
        sections.setdefault(entry.section, []).append(entry)

    def everywhere(key: str) -> list[str]:
        return list(dict.fromkeys(text for meta in metas.values() for text in meta.get(key, [])))

    return Content(
        settings=settings,
        sections=sections,
        findings=[text for e in entries if not e.scenario for text in e.meta.get("findings", [])],
        scenarios={
            e.scenario: e.meta["summary"] for e in entries if e.scenario and "summary" in e.meta
        },
        assumptions={
            e.title: e.meta["assumes"] for e in sections[_HEADLINE] if "assumes" in e.meta
        },
        warnings=_warnings(metas),
        data=_data_in_use(metas, settings["changes"]),
        readings=everywhere("reading"),
        sources=sorted(everywhere("sources")),
    )


def page(content: Content) -> str:
    """Return the report. All text but our own captions is escaped."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["setting"] = lambda value: json.dumps(value, ensure_ascii=False)
    environment.filters["subscripts"] = _with_subscripts
    template = resource("workflow/report/report.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        vars(content), headline=_HEADLINE, version=__version__
    )


def _with_subscripts(html: str) -> str:
    """Give a symbol such as M_F a true subscript, in text that is already escaped."""
    # As a plain string, since Jinja's kind of string would escape the new tags too.
    return SUBSCRIPTED.sub(r"<i>\1</i><sub>\2</sub>", str(html))


def summary(content: Content) -> str:
    """Return the warnings and the findings as text."""
    blocks = {"Warnings": content.warnings, "Findings": content.findings}
    blocks = {title: [*map(_wrapped, lines)] for title, lines in blocks.items()}
    for name, lines in content.scenarios.items():
        blocks[f"Scenario {name} against the baseline"] = [f"- {line}" for line in lines]
    return "".join("\n".join(["", title, *lines, ""]) for title, lines in blocks.items() if lines)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="- ", subsequent_indent="  ")


def _warnings(metas: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Return each warning once, after the first table that has it."""
    places: dict[str, str] = {}
    for path in sorted(
        metas, key=lambda path: (path.count("/scenarios/"), "/cross_sections/" in path)
    ):
        place = path.removeprefix("results/").removesuffix(".ecsv").replace("figures/", "")
        for text in metas[path].get("warnings", []):
            places.setdefault(text, place)
    return [f"{place}: {text}" for text, place in places.items()]


def _data_in_use(
    metas: Mapping[str, Mapping[str, Any]], changes: Mapping[str, Any]
) -> list[tuple[str, bool, list[str]]]:
    def swapped(key: str) -> bool:
        return any(f"{name}.".startswith(f"{key}.") for name in changes)

    rates = metas["results/atomic/rates.ecsv"]
    rows = [
        (f"2s → 2p by {p}", swapped(f"cross_sections.{p}"), [rates["partner_sources"][p]])
        for p in PARTNERS
    ]
    atomic = set(rates["sources"])
    for title, key, table in (
        ("H₂ lines", "h2", "h2_lines"),
        ("Dust", "dust", "dust"),
        ("Raman scattering", "raman", "raman"),
    ):
        sources = metas[f"results/atomic/{table}.ecsv"]["sources"]
        rows.append((title, swapped(key), sources))
        atomic.update(sources)
    own = [text for text in metas["results/clusters/limits.ecsv"]["sources"] if text not in atomic]
    return [*rows, ("Clusters and stars", swapped("clusters.catalogues") or swapped("stars"), own)]
