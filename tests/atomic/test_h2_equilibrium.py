import numpy as np
import pytest
from astropy.table import Table

from atomic import InputError, load_atomic_data
from atomic.dataset import interpolated_shares
from atomic.h2 import DEPARTURES
from atomic.h2.departure import COEFFICIENTS, departure
from atomic.h2.equilibrium import Molecule
from atomic.h2.fitting import fitted_departures
from atomic.h2.levels import builtin_levels, levels_of, populations
from atomic.h2.line_table import builtin_departures, builtin_lines
from lyafeedback.config.layers import default_config
from lyafeedback.swaps.h2_populations import molecule_from, populations_table

LEVELS = ["v_upper", "J_upper", "v_lower", "J_lower"]
FILES = {"decays": "transprob_X.dat", "H": "Rates_H_H2.dat", "He": "coll_rates_He_ORNL.dat"}
A, RATE_H, RATE_HE, GAP = 1e-6, 1e-11, 1e-13, 8000.0  # 1/s, cm³/s, cm⁻¹


def rates(rate, *transitions, temperatures=(300, 3000)):
    rows = [(*ends, T, rate) for ends in transitions for T in temperatures]
    return Table(rows=rows, names=[*LEVELS, "temperature", "rate"])


def two_levels(**changes):
    parts = {
        "energies": Table(rows=[(0, 0, 0.0), (2, 2, GAP)], names=["v", "J", "energy"]),
        "decays": Table(rows=[(2, 2, 0, 0, A / 4), (2, 2, 0, 0, 3 * A / 4)], names=[*LEVELS, "A"]),
        "hydrogen": rates(RATE_H, (2, 2, 0, 0)),
        "helium": rates(RATE_HE, (2, 2, 0, 0)),
    }
    return Molecule(**parts | changes)


def closed_form(T, hydrogen, helium):
    """The upper of two levels, over its share in LTE."""
    boltzmann, down = 5 * np.exp(-1.438777 * GAP / T), RATE_H * hydrogen + RATE_HE * helium
    return (1 + boltzmann) * down / (A + down * (1 + boltzmann))


HYDROGEN, HELIUM = np.logspace(-3, 12, 16)[:, None], np.array([0, 1e3, 1e8])


@pytest.mark.parametrize("T", [300, 1234, 3000])
def test_two_levels_against_their_closed_form(T):
    found = two_levels().departures(T, HYDROGEN, HELIUM)[..., 1]
    np.testing.assert_allclose(found, closed_form(T, HYDROGEN, HELIUM), rtol=1e-6)


def test_the_fit_recovers_two_levels():
    table = fitted_departures(two_levels())
    hydrogen, helium = HYDROGEN, HYDROGEN * [0, 0.1, 100]
    for row in table[table["v"] == 2]:
        found = departure(hydrogen, helium, *row[list(COEFFICIENTS)])
        np.testing.assert_allclose(found, closed_form(row["temperature"], hydrogen, helium), 0.01)
    assert np.count_nonzero(table["v"] == 2) == 11


def test_spin_states_that_nothing_joins_keep_their_shares():
    energies = builtin_levels()
    decays = Table(rows=[(0, 2, 0, 0, A), (0, 3, 0, 1, A)], names=[*LEVELS, "A"])
    molecule = Molecule(energies, decays, rates(RATE_H, (0, 2, 0, 0), (0, 3, 0, 1)))
    in_lte = populations(molecule.levels, np.array([1000.0]))[0]
    thin = in_lte * molecule.departures(1000, np.array(1e-6), np.array(0.0))
    np.testing.assert_allclose(thin, [in_lte[::2].sum(), in_lte[1::2].sum(), 0, 0], atol=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hydrogen": rates(RATE_H, (0, 0, 2, 2))}, "rates for H run upward"),
        ({"hydrogen": rates(RATE_H, (2, 2, 0, 0), (0, 0, 2, 2))}, "both ways"),
        ({"hydrogen": rates(RATE_H, (2, 4, 0, 0))}, "v = 2, J = 4, which the H2 levels lack"),
        ({"helium": rates(RATE_HE, (2, 4, 0, 0))}, "rates for He join none"),
        ({"helium": rates(RATE_HE, (2, 2, 0, 0), temperatures=(10, 100))}, "must share a range"),
    ],
)
def test_rates_that_cannot_be_used(changes, message):
    with pytest.raises(InputError, match=message):
        fitted_departures(two_levels(**changes))


@pytest.fixture(scope="module")
def published_entries(outside):
    entries = default_config()["h2_populations"]
    return entries | {
        key: {"file": str(outside / "h2" / name), "source": entries[key]["source"]}
        for key, name in FILES.items()
    }


@pytest.fixture(scope="module")
def published(published_entries):
    return molecule_from(published_entries)


def test_equilibrium_against_an_independent_solution(published):
    """Of the same problem: 0.082 f(2,6) + 0.069 f(2,5) over its value in LTE, at 1000 K."""
    weights = {(2, 6): 0.082, (2, 5): 0.069}
    weight = [weights.get(level, 0) for level in levels_of(published.levels)]
    weight = weight * populations(published.levels, np.array([1000.0]))[0]
    found = published.departures(1000, np.logspace(2, 7, 6), np.array(0.0)) @ weight / weight.sum()
    np.testing.assert_allclose(found, [2.97e-4, 4.02e-3, 0.0572, 0.452, 0.898, 0.989], rtol=0.01)


@pytest.mark.parametrize("T", [100, 777, 5000])
def test_every_level_reaches_lte_in_dense_gas(published, T):
    np.testing.assert_allclose(published.departures(T, np.array(1e16), np.array(1e15)), 1, 1e-6)


# The bounds are those of docs/h2.md.
@pytest.mark.parametrize(
    ("helium_per_atom", "near", "far"),
    [(0, 0.05, 0.12), (0.1, 0.08, 0.09), (1, 0.16, 0.17), (100, 0.44, 0.4)],
)
def test_shipped_form_against_the_equilibrium(published, helium_per_atom, near, far):
    data, lines = load_atomic_data(), levels_of(builtin_lines())
    hydrogen = np.logspace(-3, 9, 37)
    helium = helium_per_atom * hydrogen
    numbers = [levels_of(published.levels).index(level) for level in lines]
    for T in map(np.array, (500.0, 640.0, 1000.0, 1900.0, 3600.0, 5000.0)):
        found, in_lte = (
            np.array(list(interpolated_shares(data, range(len(lines)), T, *densities)))
            for densities in ((hydrogen, helium), (np.array([1e20]), 0))
        )
        error = np.abs(found / in_lte / published.departures(T, hydrogen, helium).T[numbers] - 1)
        assert error[:2].max() < near
        assert error[2:].max() < far


# The departure of v = 2, J = 6 at 1000 K in the full equilibrium, by n(He)/n(H), at these n(H).
MIXED_HYDROGEN = np.array([0.1, 10, 1e3, 1e5])
MIXED = {
    1: [1.852e-7, 2.344e-5, 3.754e-3, 0.4508],
    100: [2.292e-7, 3.333e-5, 6.268e-3, 0.5309],
    1000: [2.724e-7, 4.161e-5, 1.228e-2, 0.7066],
}


@pytest.mark.parametrize("helium_per_atom", MIXED)
def test_the_stored_values_with_helium_are_the_equilibriums(published, helium_per_atom):
    found = published.departures(1000, MIXED_HYDROGEN, helium_per_atom * MIXED_HYDROGEN)
    level = levels_of(published.levels).index((2, 6))
    np.testing.assert_allclose(found[:, level], MIXED[helium_per_atom], rtol=1e-3)


@pytest.mark.parametrize(("helium_per_atom", "allowed"), [(1, 0.06), (100, 0.25), (1000, 0.25)])
def test_shipped_form_with_helium_against_the_stored_values(helium_per_atom, allowed):
    found, in_lte = (
        next(iter(interpolated_shares(load_atomic_data(), [0], np.array(1000.0), *densities)))
        for densities in ((MIXED_HYDROGEN, helium_per_atom * MIXED_HYDROGEN), (np.array([1e20]), 0))
    )
    np.testing.assert_allclose(found / in_lte, MIXED[helium_per_atom], rtol=allowed)


def test_helium_of_one_efficiency_counts_as_so_much_hydrogen():
    hydrogen, critical = np.logspace(-2, 9, 12), (1e-6, 3e-6, 1e-5, 1e-2, 3e-5)
    mixed = departure(hydrogen, 10 * hydrogen, *critical, 0.2, 0.2, 0.2)
    np.testing.assert_allclose(mixed, departure(3 * hydrogen, 0, *critical, 0, 0, 0), rtol=1e-12)


def test_shipped_table_was_made_with_the_default_settings():
    assert Table.read(DEPARTURES).meta["settings"] == default_config()["h2_populations"]


@pytest.mark.slow
def test_shipped_table_is_what_the_code_computes(published_entries):
    hydrogen = np.logspace(-2, 9, 12)[:, None]
    fresh, shipped = (
        departure(hydrogen, hydrogen, *(np.asarray(table[name]) for name in COEFFICIENTS))
        for table in (populations_table(published_entries), builtin_departures())
    )
    np.testing.assert_allclose(fresh, shipped, rtol=0.01)
