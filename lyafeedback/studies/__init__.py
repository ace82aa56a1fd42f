"""The results of the workflow: a folder for each table and its figure.

docs/changing-the-code.md says what such a folder holds.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args

FOLDER = Path(__file__).parent

Section = Literal["Discussion", "Atomic data", "Destruction", "Radiative transfer", "Scenarios"]
SECTIONS: tuple[Section, ...] = get_args(Section)


@dataclass(frozen=True, kw_only=True)
class Study:
    """What a study needs, and where it appears. Its ``__init__.py`` declares one as ``STUDY``."""

    title: str = ""  # its heading in the report
    section: Section
    order: int = 9  # within the section; ties are alphabetical
    # The config keys that ``tabulate`` gets as its first argument.
    settings: tuple[str, ...] = ()
    # Whether it gets the run's AtomicData, as ``data``.
    atomic_data: bool = False
    # The tables of other jobs that it gets, by argument. "{run}" is the run's results folder.
    tables: Mapping[str, str] = field(default_factory=dict)
    # Returns the shipped files that it reads, beside those that its settings imply.
    files: Callable[[], Iterable[Path]] = tuple
    # The runs for which it is drawn.
    baseline: bool = True
    scenarios: bool = False
    # A study with a target is built only on request, by `lyafeedback run TARGET`.
    target: str | None = None


@cache
def all_studies() -> dict[str, Study]:
    """Return the studies by name, in the order of the report."""
    names = sorted(path.parent.name for path in FOLDER.glob("*/__init__.py"))
    modules = {name: import_module(f"{__name__}.{name}") for name in names}
    found = [(name, module.STUDY) for name, module in modules.items() if hasattr(module, "STUDY")]
    return dict(sorted(found, key=lambda item: (SECTIONS.index(item[1].section), item[1].order)))
