"""The paper's rate formulas, and what becomes of a partner without data."""

import pytest

from atomic import InputError
from atomic.collisions import builtin_rate_model
from atomic.partners import DECLARED, Partner
from atomic.seaton import seaton_cross_section

# Eqs. 104–108 of Nebrin et al. 2025 at 10, 1000 and 10,000 K, worked out from the printed page.
PRINTED = {
    "H": (3.2076e-11, 2.8522e-9, 9.7482e-9),
    "He": (1.2588e-9, 5.3700e-9, 1.1091e-8),
    "H2": (8.5202e-10, 3.3919e-9, 6.7678e-9),
    "p": (2.3137e-5, 5.2628e-4, 4.7771e-4),
    "e": (3.4669e-5, 1.3094e-5, 5.5908e-6),
}


@pytest.mark.parametrize("partner", PRINTED)
def test_the_papers_set_is_the_printed_formulas(partner):
    rate, _ = builtin_rate_model(partner, "nebrin2025").rate_and_outside_share([10, 1e3, 1e4])
    assert list(rate) == pytest.approx(PRINTED[partner], rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("model", "atomic_data"),
    [("power_law", "default"), ("reconstructed", "default"), ("seaton", "nebrin2025")],
)
def test_a_declared_partner_without_data_is_an_error(monkeypatch, model, atomic_data):
    monkeypatch.setitem(DECLARED, "Ne", Partner(3.35e-23, "density_NeI", "Ne", model))
    with pytest.raises(InputError, match="partner Ne"):
        builtin_rate_model("Ne", atomic_data)


def test_seatons_method_refuses_a_neutral_partner():
    with pytest.raises(InputError, match="charged partners, not for He"):
        seaton_cross_section("He")
