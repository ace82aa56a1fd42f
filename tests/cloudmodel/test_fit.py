import warnings
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier
from cloudmodel.fit import reduced_multiplier


def as_printed(*arguments):
    """The paper's equations, term by term, in arithmetic that cannot overflow."""
    with localcontext(prec=50, Emax=10**9, Emin=-(10**9)):
        D = Decimal
        s, P, x, gamma, e = map(D, arguments)
        s = max(s, D("1e-200"))
        R = abs(gamma) * D(np.pi) / D(6).sqrt()

        def exp(value):
            return D(value).exp()

        eta_s = D("3.51") * exp(-D("0.674") * s ** D("2.42") - D("1.21") * s ** D("0.414"))
        P_point = D("1.8") * exp(s ** D("0.25"))
        P_ext = D("1.5") * s ** D("-0.6") * exp(-10 * s) + D("3.6")
        x /= D("0.55") * exp(-D("5.8") * s.sqrt()) + D("0.98")
        c_rec = D("0.54") * exp(-1000 * s) + D("0.63") * (1 - exp(-1000 * s))
        eta_rec = D("0.35") + D("0.65") * s ** D("1.5") / (s ** D("1.5") + D("0.00395"))
        G_rec = 1 + eta_rec * (D("0.2") * x**2 + D("0.005") * x**4)
        eta_abs = D("1.1") * (1 - exp(-D("6.54") * s ** D("1.06")))
        c_abs = (1 - exp(-20 * s)) / (3 * (1 + (P / 50) ** D("0.25") + (P / 300) ** D("0.75")))
        c_abs += D("0.17") * exp(-20 * s)
        F_abs = ((D("3.4") * e) ** c_abs + (eta_abs * e) ** (4 * c_abs)) ** (3 / (4 * c_abs))
        eta_vel = 1 - exp(-((s / D("0.1")) ** D("0.7")))
        c_vel = D("0.6") / (1 + (P / 1000).sqrt())
        F_vel = ((1 + 3 * eta_vel * R / 4) ** (2 * c_vel / 3) - 1) ** (1 / c_vel)
        G_vel = D("0.058") * R ** D("0.65") * (1 - exp(-D("9.5") * s ** D("0.75")))
        G_vel *= exp(-D("0.02") * R ** D("0.6"))
        A = 1 + P / (G_rec * P_point) + x ** (3 * c_rec) + F_abs + D("0.29") * R
        return float(eta_s / (A ** (D(1) / 3) + P / ((G_rec + G_vel) * P_ext) + F_vel))


def zero_or_up_to(highest):
    return st.one_of(st.just(0.0), st.floats(-8, np.log10(highest)).map(lambda log: 10**log))


@given(*map(zero_or_up_to, (1, 1e8, 100, 1e3, 1e8)))
def test_fit_is_the_printed_formula_and_never_zero(size, P, x1, gamma1, epsilon1):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        found = reduced_multiplier(size, P, x1, -gamma1, epsilon1)
    assert found > 0
    assert found == pytest.approx(as_printed(size, P, x1, gamma1, epsilon1), rel=1e-9, abs=1e-307)


def test_where_the_printed_absorption_term_overflows_the_fit_is_evaluated_and_warns():
    with pytest.warns(ValidityWarning, match="far too low"):
        found = reduced_multiplier(1, 2e6, 1, 0, 10)
    assert found == pytest.approx(as_printed(1, 2e6, 1, 0, 10), rel=1e-9, abs=0)
    assert 0 < found < 1e-150


@pytest.mark.filterwarnings("ignore:.*the diffusion theory.*25%")  # in turbulence
def test_overview_values_of_the_authors_code():
    cloud = Cloud(
        column_HI=1e22,
        temperature=100,
        dust_to_gas=[1e-4, 0.01, 0.1, 1],
        density_HI=1e6,
        density_HeI=8.2e4,
        velocity=12.845,
        mach=10,
        driving=0.9,
    )
    found = force_multiplier(cloud, "fit", "nebrin2025")
    np.testing.assert_allclose(found, [118.0, 82.6, 51.4, 29.6], rtol=0.01)


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="epsilon1 must be"):
        reduced_multiplier(0, 0, 0, 0, -1)
