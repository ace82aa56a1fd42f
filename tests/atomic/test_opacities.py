import pytest
from astropy.table import Table

from atomic import InputError, load_atomic_data
from atomic.dust import builtin_opacity, cross_section_per_hydrogen
from atomic.spectral import at_lyman_alpha


@pytest.mark.parametrize(
    ("model", "from_table", "printed", "printed_per_hydrogen"),
    [
        ("astrodust", 6.858, 6.873, 0.941),
        ("MW3.1", 5.796, 6.854, 0.938),
        ("MW4.0", 4.421, 4.425, 0.606),
        ("MW5.5", 3.179, 3.182, 0.436),
        ("LMC", 7.256, 7.251, 0.993),
        ("SMC", 7.172, 7.181, 0.983),
    ],
)
def test_dust_models(model, from_table, printed, printed_per_hydrogen):
    assert builtin_opacity(model) / 1e4 == pytest.approx(from_table, abs=1e-3)
    assert builtin_opacity(model, "nebrin2025") / 1e4 == pytest.approx(printed)
    # The paper rounds the mass of hydrogen to 1.67e-24 g, which is 0.2% low.
    per_hydrogen = cross_section_per_hydrogen(printed * 1e4)
    assert per_hydrogen / 1e-21 == pytest.approx(printed_per_hydrogen, rel=3e-3)


def test_astrodust_absorption_per_hydrogen_in_its_own_mixture():
    assert builtin_opacity("astrodust") * 1.185e-26 / 8.126e-22 == pytest.approx(1, abs=1e-4)


def test_unknown_dust_model_lists_the_known():
    with pytest.raises(InputError, match=r"astrodust, MW3\.1"):
        builtin_opacity("graphite")


@pytest.mark.parametrize("name", ["default", "nebrin2025"])
def test_raman_cross_section(name):
    assert load_atomic_data(name).raman_cross_section == 2.1e-25


def test_a_curve_that_misses_lyman_alpha_is_refused():
    with pytest.raises(InputError, match="must reach"):
        at_lyman_alpha(Table({"wavelength": [1216.0, 1400], "y": [1.0, 2]}), "y")
