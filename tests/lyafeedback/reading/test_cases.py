"""Small files shaped like real ones, with made-up values, that were once misread or refused."""

import math

import pytest
from astropy.table import Table
from click.testing import CliRunner
from numpy.testing import assert_allclose

from atomic.errors import InputError
from cloudmodel.feedback import Stars
from cloudmodel.stars.clusters import cluster_limits
from lyafeedback.cli import main
from lyafeedback.reading.atomic_tables import read_h2_levels, read_h2_lines
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")

IN_PC = {"radius": "pc"}


def bar(row, key):
    return [row[key], row[f"{key}_err_up"], row[f"{key}_err_down"]]


def judged(catalogue, limit=1):
    """The catalogue against a limit in M☉/pc²."""
    return cluster_limits(catalogue, limit / float(Stars().sigma_star_min(1)), Stars())


def test_a_hosts_surface_density_is_not_the_clusters(cases, noting):
    with pytest.raises(InputError, match=r"4 of 5 rows \(lines 2, 3, 4 and 6\)") as error:
        read_clusters(cases / "host_sigma.dat", units=IN_PC | {"sigma": "solMass/pc2"})
    table, notes = noting(read_clusters, cases / "host_sigma.dat", units=IN_PC)
    assert judged(table)["sigma_star"][0] == pytest.approx(35368, abs=1)
    assert "'SigmaStar' is not taken for sigma" in notes
    for suggestion in ("sigma=SigmaStar", "sigma=solMass", "sigma=NAME"):
        assert suggestion not in notes + str(error.value)


def test_a_dispersion_is_not_a_surface_density(cases, noting):
    table, notes = noting(read_clusters, cases / "sigma_disp.csv")
    assert judged(table)["sigma_star"][2] == pytest.approx(11937, abs=1)
    assert "It is not used" in notes
    assert "sigma from" not in table.meta["reading"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("arcsec_quote.csv", {}),
        ("arcsec_comment.dat", {}),
        ("arcsec_suffix.csv", {"columns": {"radius": "RADIUS_EFF_ARCSEC"}}),
        ("arcsec_suffix.csv", {"columns": {"radius": "RADIUS_EFF_ARCSEC"}, "units": IN_PC}),
    ],
)
def test_an_angle_is_refused_as_one(cases, name, options):
    with pytest.raises(InputError, match="is an angle") as error:
        read_clusters(cases / name, **options)
    assert "--unit" not in str(error.value)


@pytest.mark.parametrize(
    ("name", "options", "masses", "radii", "note"),
    [
        ("hash_tab_silent.tsv", {}, [2e5, 5e4], [3, 2.5], "not used: "),
        ("cite_ampersand.tex", {}, [5e4, 9e4], [2, 3.5], ""),
        ("deluxe.tex", {}, [10**6.1, 10**5.5, 1e5], [2, 3, 7.5], "'1--5' is not a number"),
        ("vizier_text.txt", {}, [5e4, 2e5], [2.1, 3.4], ""),
        ("ipac.tbl", {}, [2e5, 5e4], [3, 2], ""),
        ("cds_null.txt", {}, [1.5e5, 2e5, math.nan], [2, math.nan, 3], "lines 14 and 15"),
        ("age_range.csv", {}, [5e4, 9e4], [2, 3.5], "line 3, column 'age'"),
        ("big_dex_error.csv", {}, [10**4.8, 10**5.1, 10**4.4], [10**0.5, 10**0.3, 10**2.1], "57.3"),
        ("mass_times.csv", {"units": {"mass": "1e5 solMass"}}, [2.5e5, 4e7, 9e6], [3, 2, 2], ""),
        (
            "comment_header.dat",
            {"columns": {"mass": "M_fit", "radius": "rh_fit"}, "units": IN_PC | {"mass": "Msun"}},
            [2e5, 5e4],
            [3, 2],
            "",
        ),
    ],
)
def test_masses_and_radii(cases, noting, name, options, masses, radii, note):
    table, notes = noting(read_clusters, cases / name, **options)
    assert_allclose([table[key].filled(math.nan) for key in ("mass", "radius")], [masses, radii])
    assert note in notes if note else not notes


def test_only_the_odd_cell_is_unknown(cases, noting):
    assert noting(read_clusters, cases / "age_range.csv")[0]["age"].tolist() == [4, None]
    errors = noting(read_clusters, cases / "big_dex_error.csv")[0]["radius_err_up"]
    assert errors.mask.tolist() == [False, False, True]
    assert errors[0] == pytest.approx(10**0.54 - 10**0.5)
    assert bar(noting(read_clusters, cases / "deluxe.tex")[0][0], "radius") == [2, 0.3, 0.3]


def dex(value, up, down):
    return [10**value, 10 ** (value + up) - 10**value, 10**value - 10 ** (value - down)]


@pytest.mark.parametrize(
    ("name", "options", "key", "expected"),
    [
        ("errors_em_ep.csv", {}, "radius", [3, 0.8, 0.6]),
        (
            "errors_minus_plus.dat",
            {"columns": {"radius": "R_h"}, "units": IN_PC | {"mass": "Msun"}, "log10": ["mass"]},
            "mass",
            dex(4.4, 0.3, 0.2),
        ),
        ("mrt_bounds.txt", {}, "mass", dex(4.25, 0.35, 0.35)),
        ("upper_error_only.csv", {}, "mass", dex(4.4, 0.03, 0.7)),
    ],
)
def test_errors_reach_the_verdict(cases, name, options, key, expected):
    table = read_clusters(cases / name, **options)
    assert_allclose(bar(table[0], key), expected)
    # Without its errors, each would lie clear of this limit.
    assert judged(table, 400)["verdict"][0] == "marginal"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("radius_aperture.csv", {}, r"'Radius \[pc\]'.*'Reff \[pc\]'.* could each be radius"),
        ("comment_header.dat", {}, "Its columns are 1 'id', 2 'M_fit', 3 'e_M_fit', 4 'rh_fit'"),
        ("mass_times.csv", {}, "--unit 'mass=100000 solMass'"),
        ("mass_times.csv", {"units": {"mass": "solMass"}}, "a mere factor"),
    ],
)
def test_a_doubt_is_named(cases, name, options, message):
    with pytest.raises(InputError, match=message):
        read_clusters(cases / name, **options)


def test_h2_lines_start_from_the_lower_level_and_keep_their_wavelengths(cases):
    lines = read_h2_lines(cases / "h2_upper_prime.csv")
    assert lines["v", "J"].as_array().tolist() == [(2, 5), (2, 6)]
    lines = read_h2_lines(cases / "h2_far_lines.csv")
    assert lines["wavelength"].tolist() == [1100, 1050, 1216.1, 1215.7]


def test_levels_with_a_comment_in_a_cell(cases):
    levels = read_h2_levels(cases / "levels_inline_comment.dat")
    assert levels["energy"].tolist() == [0, 120.1, 350.2]


def test_powers_in_parentheses(cases):
    table = read_cross_section(cases / "xs_paren.dat", "H")
    assert table.energy.tolist() == [1e-5, 1e-2, 1, 100]
    assert table.area.tolist() == [2e-15, 9e-15, 6e-15, 3e-15]


def test_the_shorter_of_two_series(cases, noting):
    options = {
        "columns": {"energy": 3, "cross_section": 4},
        "energy_unit": "eV",
        "area_unit": "cm2",
    }
    table, _ = noting(read_cross_section, cases / "xs_wpd_multi.csv", "H", **options)
    assert (table.energy.tolist(), table.area.tolist()) == ([0.01, 1], [4e-15, 3e-15])


def test_the_account_reaches_the_user_and_the_provenance(cases, tmp_path):
    output = tmp_path / "limits.ecsv"
    line = ["clusters", str(cases / "age_gyr.csv"), "--method", "fit", "-o", str(output)]
    result = CliRunner().invoke(main, line)
    assert result.exit_code == 0, result.stderr
    (account,) = Table.read(output).meta["reading"]
    assert result.stderr.count(f"Read {account}\n") == 1
    assert account.startswith("age_gyr.csv: name from 'name'; mass from 'mass' in solMass")
    assert "age from 'age' in Myr (assumed); age_err_up from 'age_ep' in Myr" in account
