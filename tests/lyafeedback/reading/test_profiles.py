import pytest

from atomic.errors import InputError
from cloudmodel.gas.profile import Profile
from lyafeedback.reading.profiles import read_profile

SHELL = """radius [kpc],density_HI,temperature,emissivity [erg/s/cm3],redshift,zone
0,0.01,1e4,3e-20,6,a
0.009,0.01,1e4,1e-20,6,a
0.009,1e3,100,0,6,b
0.010,1e3,100,0,6,b
"""


def test_a_table_makes_a_profile(saved):
    table, fields = read_profile(saved(SHELL))
    profile = Profile(**fields)
    assert profile.radius.tolist() == pytest.approx([0, 9, 9, 10])
    assert (profile.emissivity.tolist(), profile.redshift) == ([3e-20, 1e-20, 0, 0], 6)
    assert table["zone"].tolist() == ["a", "a", "b", "b"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.010", "0.008", "line 5, .*radius must ascend"),
        ("0.010", "0.009", "line 5, .*a third time"),
        ("0.010,1e3", "0.010,-1", "line 5, column 'density_HI': '-1' is negative"),
        ("1e-20,6", "1e-20,7", "line 3, .*one number for the whole profile"),
        ("radius", "shell", "cannot tell which column is radius"),
        ("[kpc]", "[arcsec]", "is an angle"),
        ("temperature", "temprature", "misspelt temperature"),
    ],
)
def test_a_fault_names_its_line(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read_profile(saved(SHELL.replace(old, new)))
