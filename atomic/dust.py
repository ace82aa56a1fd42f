"""Dust absorption, from Draine's tables as the package dust-extinction ships them."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
from astropy.io import fits
from astropy.table import Row, Table

from atomic.constants import HYDROGEN_MASS, HYDROGEN_MASS_FRACTION
from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from atomic.plumbing.resources import resource
from atomic.spectral import at_lyman_alpha

MODELS = resource("data/dust_models.ecsv")
DEFAULT_MODEL = "astrodust"

# The solar dust-to-gas mass ratio of Rémy-Ruyer et al. 2014, which Nebrin et al. 2025 use too.
SOLAR_DUST_TO_GAS = 1 / 162

_ANGSTROM_PER_MICRON = 1e4


def cross_section_per_hydrogen(kappa_abs: float) -> float:
    """Return the absorption per H nucleus (cm²) at the solar dust-to-gas ratio, from κ in cm²/g.

    This is σ_d,H of Table 5 and Eq. 112 of Nebrin et al. 2025.
    """
    return kappa_abs * SOLAR_DUST_TO_GAS * HYDROGEN_MASS / HYDROGEN_MASS_FRACTION


def model_names() -> list[str]:
    """Return the names of the built-in dust models."""
    return Table.read(MODELS)["model"].tolist()


def model_file(model: str) -> Path:
    """Return the path of a model's table, without importing the slow package that holds it."""
    package = find_spec("dust_extinction")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the dust tables need the package dust-extinction")
    return Path(package.origin).parent / "data" / str(_model(model)["file"])


def model_files() -> list[Path]:
    """Return the paths of the file that lists the built-in models, and of each model's table."""
    return [MODELS, *map(model_file, model_names())]


def opacity_curve(model: str) -> Table:
    """Return the wavelength (Å) and the absorption per mass of dust (cm²/g) of a model."""
    path, row = model_file(model), _model(model)
    if path.suffix == ".fits":
        extinction, scattering = (fits.getdata(path, name) for name in ("EXTINCTION", "SCATTERING"))
        micron = extinction[:, 0]
        kappa = (extinction[:, 3] - scattering[:, 3]) / row["dust_mass"]
    else:
        micron, kappa = _read_draine_text(path)
    curve = Table(
        {"wavelength": micron * _ANGSTROM_PER_MICRON, "kappa_abs": kappa},
        units=["Angstrom", "cm2/g"],
        meta={"source": str(row["source"])},
    )
    curve.sort("wavelength")
    return curve


def builtin_opacity(model: str, atomic_data: str = "default") -> float:
    """Return κ_abs at Lyα (cm²/g), from the model's table or as the paper prints it."""
    if atomic_data == "nebrin2025":
        return float(_model(model)["kappa_nebrin2025"])
    return at_lyman_alpha(opacity_curve(model), "kappa_abs")


def _model(name: str) -> Row:
    for row in Table.read(MODELS):
        if row["model"] == name:
            return row
    raise InputError(f"the dust model must be one of {', '.join(model_names())}, not {name!r}")


def _read_draine_text(path: Path) -> tuple[Floats, Floats]:
    lines = path.read_text(encoding="ascii").splitlines()
    # The header's length varies. It ends with the names and the units of the columns.
    units = next(i for i, line in enumerate(lines) if line.lstrip().startswith("(micron)"))
    names = lines[units - 1].split()
    rows = [line for line in lines[units + 1 :] if line.lstrip()[:1].isdigit()]
    micron, kappa = np.loadtxt(rows, usecols=(names.index("lambda"), names.index("K_abs"))).T
    return micron, kappa
