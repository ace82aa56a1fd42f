import pytest

from atomic.h2.departure import COEFFICIENTS
from atomic.h2.line_table import lines_in


@pytest.mark.slow
def test_own_rates_reach_the_line_table(folder):
    """Two levels with A = 1e-6/s and k = 1e-11 cm³/s have the critical density 1e5 cm⁻³."""
    files = {
        "decays.csv": "v_upper,J_upper,v_lower,J_lower,A [1/s]\n2,6,0,0,1e-6\n",
        "rates.dat": "300 1000\n2 6 0 0 1e-11 1e-11\n",
        "lines.csv": "v,J,wavelength [Angstrom],f\n2,6,1215.725,0.035\n",
    }
    for name, text in files.items():
        (folder.path / name).write_text(text)
    own = {"decays": {"file": "decays.csv"}, "H": {"file": "rates.dat"}, "He": None}
    folder.configure(h2_populations=own)
    folder.run("h2_populations", "--cores", "1")

    result = {"file": "results/h2_populations/populations.ecsv"}
    folder.configure(h2_populations=own, h2={"lines": {"file": "lines.csv"}, "populations": result})
    folder.run("results/atomic/h2_lines.ecsv", "--cores", "1")
    table = folder.table("atomic/h2_lines.ecsv")
    lines = lines_in(table)
    assert lines.hottest == 1000
    assert lines.departure[0, list(COEFFICIENTS).index("dense")] == pytest.approx(1e-5, rel=0.01)
    assert any("rates.dat" in source for source in table.meta["sources"])
