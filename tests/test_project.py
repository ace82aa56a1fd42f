import re
import tomllib
from pkgutil import resolve_name

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from atomic.plumbing.fingerprint import reached_modules
from lyafeedback.studies import all_studies


@pytest.fixture(scope="module")
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text())["project"]


def test_conda_environment_matches_pyproject(root, project):
    *conda, pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    listed = set(conda + pip["pip"]) - {"pip", "--editable ."}
    assert listed == {*project["dependencies"], "python" + project["requires-python"]}


def test_lock_file_pins_every_dependency_and_holds_no_address(root, project):
    text = (root / "requirements.lock").read_text()
    assert "://" not in text
    pins = [Requirement(line) for line in text.splitlines()]
    extras = [item for extra in project["optional-dependencies"].values() for item in extra]
    for wanted in map(Requirement, project["dependencies"] + extras):
        versions = [
            str(pin.specifier).removeprefix("==")
            for pin in pins
            if pin.name == canonicalize_name(wanted.name)
        ]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize(
    ("package", "above"),
    [("atomic", {"cloudmodel", "lyafeedback"}), ("cloudmodel", {"lyafeedback"})],
)
def test_imports_run_one_way(root, package, above):
    for path in (root / package).rglob("*.py"):
        reached = {module.relative_to(root).parts[0] for module in reached_modules(path)}
        assert not reached & above, path


# The parts of cloudmodel, from the bottom up. Each may import only those before it.
LEVELS = (
    "former_paths numerics gas physics validity results transfer table diffusion fit series "
    "montecarlo multiplier feedback output stars"
)


def test_imports_run_one_way_within_the_cloud_model(root):
    package, levels = root / "cloudmodel", LEVELS.split()
    # These two only offer public names, which they import on first use.
    offering = {package / "__init__.py", package / "table/__init__.py"}
    for path in set(package.rglob("*.py")) - offering:
        own = levels.index(path.relative_to(package).parts[0].removesuffix(".py"))
        imported = re.findall(r"from cloudmodel(?:\.| import )(\w+)", path.read_text())
        assert all(levels.index(part) <= own for part in imported), path


def anchors(page):
    """The names by which GitHub links to a page's headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ₂]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_between_the_docs_resolve(root):
    broken = []
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert not broken


def test_the_readme_links_to_every_page(root):
    readme = (root / "README.md").read_text()
    assert not [page.name for page in root.glob("docs/*.md") if f"docs/{page.name}" not in readme]


def test_the_table_from_the_paper_names_figures_and_code_that_exist(root):
    lines = (root / "docs/paper.md").read_text().splitlines()
    rows = [line.split("|") for line in lines if line.startswith("| ")]
    figures, code = (re.findall("`(.+?)`", "".join(row[i] for row in rows)) for i in (3, 4))
    assert figures and set(figures) <= set(all_studies())
    assert code and all(map(resolve_name, code))
