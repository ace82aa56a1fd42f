import pytest
from astropy import constants as astro
from astropy import units
from scipy import constants as si

from atomic import constants

# In cgs. CODATA 2018 and 2022 differ by under 1e-8.
REFERENCE = {
    "BOLTZMANN": astro.k_B,
    "PLANCK": astro.h,
    "LIGHT_SPEED": astro.c,
    "GRAVITATION": astro.G,
    "ELECTRON_VOLT": 1 * units.eV,
    "PARSEC": astro.pc,
    "MEGAYEAR": 1 * units.Myr,
    "SUN_MASS": astro.M_sun,
    "SUN_LUMINOSITY": astro.L_sun,
    "ATOMIC_MASS": astro.u,
    "ELECTRON_MASS": astro.m_e,
    "PROTON_MASS": astro.m_p,
    "HELIUM_MASS": si.value("alpha particle mass") * units.kg + 2 * astro.m_e,
    "BOHR_RADIUS": astro.a0,
    "HARTREE": 2 * units.Ry,
}


@pytest.mark.parametrize("name", REFERENCE)
def test_constants_are_astropys(name):
    assert getattr(constants, name) == pytest.approx(REFERENCE[name].cgs.value, rel=1e-8, abs=0)
