"""The C and Fortran exports, compiled and run against the library."""

import dataclasses
import os
import shutil
import subprocess

import numpy as np
import pytest

from atomic.dataset import load_atomic_data
from cloudmodel import Cloud, InputError, limits
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.physics.destruction import total_destruction
from cloudmodel.physics.options import Options
from cloudmodel.table.clouds import in_kernel, in_numpy
from cloudmodel.table.formulas import LIMIT_BITS
from lyafeedback.export import source_code

# Each driver makes release 1's calls. Then it reads rows of 18 fields, and prints the status, M_F,
# p_d and the limits.
C_DRIVER = """
#include <stdio.h>
#define LYA_DECLARATIONS_ONLY
#include "lyafeedback.c"
int main(void) {
    double f[18], m, p, same;
    int limits, status;
    lya_cloud plain = lya_cloud_of(1e22, 100);
    plain.dust_to_gas = 0.1, plain.source_size = 0.2, plain.velocity = 3, plain.mach = 4;
    if (lya_force_multiplier(1e22, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0, NULL, NULL, NULL)
        || lya_force_multiplier(1e22, 100, 0, 0, 0, 0, 0, 0, 0.1, 0.2, 3, 4, 0.4, 0, &m, &p, NULL)
        || lya_cloud_multiplier(&plain, &same, NULL, NULL) || m != same
        || LYA_LIMIT_THIN + LYA_LIMIT_FAST + LYA_LIMIT_DUSTY + LYA_LIMIT_DESTRUCTIVE != 23
        || LYA_LIMIT_TURBULENT != 8 || LYA_LIMIT_TEMPERATURE != 32 || LYA_LIMIT_NO_RATIO != 64)
        return 1;
    for (;;) {
        for (int i = 0; i < 18; i++) if (scanf("%lf", f + i) != 1) return 0;
        const lya_cloud cloud = {f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9],
                                 f[10], f[11], f[12], f[13], f[14], f[15], f[16], f[17]};
        status = lya_cloud_multiplier(&cloud, &m, &p, &limits);
        printf("%d %.17g %.17g %d\\n", status, m, p, limits);
    }
}
"""
FORTRAN_DRIVER = """
program driver
  use lyafeedback
  implicit none
  double precision :: f(18), m, p, both(2)
  integer :: limits, status, statuses(2), ended
  call lya_force_multiplier([1d21, 1d22], 1d2, both, statuses, mach=5d0)
  call lya_force_multiplier(1d22, 1d2, m, status, mach=5d0, driving=0.4d0, velocity=0d0)
  if (any(statuses /= LYA_OK) .or. abs(both(2) / m - 1) > 1d-12) error stop 1
  if (LYA_LIMIT_THIN + LYA_LIMIT_FAST + LYA_LIMIT_DUSTY + LYA_LIMIT_DESTRUCTIVE /= 23) error stop 2
  do
    read (*, *, iostat=ended) f
    if (ended /= 0) exit
    call lya_force_multiplier(f(1), f(2), m, status, f(3), f(4), f(5), f(6), f(7), f(8), f(9), &
                              f(10), f(11), f(12), f(13), f(14), p, limits, f(15), f(16), &
                              f(17), f(18))
    print '(i0, 2es28.17e3, 1x, i0)', status, m, p, limits
  end do
end program driver
"""
STRICT = ["-O2", "-pedantic", "-Wall", "-Wextra", "-Werror"]
BUILDS = {
    "c": ("c", C_DRIVER, ["gcc", "-std=c99", "-Wconversion", "-Wshadow", *STRICT]),
    "fortran": (
        "f90",
        FORTRAN_DRIVER,
        ["gfortran", "-std=f2008", "-fcheck=bounds", "-ffpe-trap=invalid,zero,overflow", *STRICT],
    ),
}


@pytest.fixture(
    scope="module", params=["default", pytest.param("nebrin2025", marks=pytest.mark.slow)]
)
def data(request):
    """Not a built-in set, so the export has to carry it. Its name tries to end a comment."""
    builtin = load_atomic_data(request.param)
    swapped = builtin.with_rate("H", 7 * builtin.rates["H"])
    return dataclasses.replace(swapped, name="é*/\n/*", dust_cross_section=3e-22)


@pytest.fixture(scope="module", params=BUILDS)
def program(request, data, tmp_path_factory):
    ending, driver, command = BUILDS[request.param]
    if not shutil.which(command[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {command[0]}")
    folder = tmp_path_factory.mktemp(request.param)
    (folder / f"lyafeedback.{ending}").write_text(source_code(request.param, data), "ascii")
    (folder / f"driver.{ending}").write_text(driver)
    subprocess.run([*command, "-c", f"lyafeedback.{ending}"], cwd=folder, check=True)
    link = [f"driver.{ending}", "lyafeedback.o", "-lm", "-o", "driver"]
    subprocess.run([*command, *link], cwd=folder, check=True)
    return folder / "driver"


def run(program, fields):
    rows = np.transpose(np.broadcast_arrays(*(fields[name] for name in FIELDS))).tolist()
    text = "".join(" ".join(map(repr, row)) + "\n" for row in rows)
    done = subprocess.run([program], input=text, capture_output=True, text=True, check=True)
    return np.loadtxt(done.stdout.splitlines(), ndmin=2).T


def wide_fields(count):
    random = np.random.default_rng(0)

    def decades(low, high, zeros=0.2):
        return 10 ** random.uniform(low, high, count) * (random.random(count) >= zeros)

    column, is_shell = decades(10, 27, 0.05), random.random(count) < 0.4
    return {
        "column_HI": column,
        "temperature": decades(-0.3, 7, 0),
        "column_H2": column * decades(-6, 1),
        "column_HII": column * decades(-6, 0),
        **{f"density_{species}": decades(-1, 9) for species in ("HI", "HeI", "H2", "HII")},
        "dust_to_gas": decades(-8, 0.5),
        "source_size": decades(-8, 0) * ~is_shell,
        "velocity": decades(-1, 3.47) * random.choice([-1, 1], count),
        "mach": decades(-1, 2.3),
        "driving": random.uniform(0, 1, count),
        "redshift": decades(-1, 2),
        "cavity": (1 - decades(-3, -1e-3)) * is_shell,
        "source_width": decades(-1, 1.8),
        "cavity_column": decades(17, 24, 0.5) * is_shell,
        "open_fraction": decades(-3, 0, 0.7) * is_shell,
    }


def test_export_matches_python(program, data):
    fields = wide_fields(20_000)
    status, multiplier, destruction, flags = run(program, fields)
    cloud = Cloud(**fields)
    np.testing.assert_allclose(destruction, total_destruction(cloud, data), rtol=1e-9)

    past = limits(cloud, "table", data)
    assert sum(clouds.any() for clouds in past.values()) > 8
    np.testing.assert_array_equal(flags, sum(past[name] << bit for name, bit in LIMIT_BITS.items()))

    assert 0.01 < past["outside_table"].mean() < 0.3
    np.testing.assert_array_equal(status, 2 * past["outside_table"])
    for evaluate in in_numpy, in_kernel:
        expected, _ = evaluate(cloud, data, Options())
        # The compiled code sums the networks in single precision.
        np.testing.assert_allclose(multiplier, expected, rtol=1e-3, atol=1e-10)
        assert np.nanmedian(np.abs(multiplier - expected) / (expected + 1e-10)) < 1e-5


def test_ionised_cell_has_no_force_and_a_cavity_no_extended_source(program):
    fields = vars(Cloud(column_HI=0, temperature=1e7, column_HII=1e20, cavity=0.5))
    status, multiplier, _, _ = run(program, fields | {"source_size": [0, 0.5]})
    assert status.tolist() == [0, 1] and multiplier[0] == 0


@pytest.mark.parametrize("name", FIELDS)
def test_bad_input_has_its_status(program, name):
    bad = [np.nan, np.inf, -np.inf, -1e9]
    bad += [0.0] * FIELDS[name].exclusive_minimum + [1.01 * FIELDS[name].maximum]
    fields = vars(Cloud(column_HI=1e22, temperature=100, cavity=0.5)) | {name: bad}
    status, multiplier, destruction, _ = run(program, fields)
    assert status.tolist() == [1] * len(bad)
    assert np.isnan([multiplier, destruction]).all()


def test_no_mutable_global_state(program):
    listing = subprocess.check_output(["nm", "-P", program.with_name("lyafeedback.o")], text=True)
    kinds = {line.split()[1].upper() for line in listing.splitlines()}
    assert "T" in kinds and kinds <= {"T", "R", "U"}  # code, constants and library calls


@pytest.mark.slow
@pytest.mark.parametrize("language", BUILDS)
def test_a_valid_cloud_raises_no_invalid_operation_under_ofast(language, tmp_path):
    ending, driver, (compiler, *_) = BUILDS[language]
    (tmp_path / f"lyafeedback.{ending}").write_text(source := source_code(language), "ascii")
    assert len(source) < 1.5e6
    driver = driver.replace("    for (;;) {", "    feenableexcept(FE_INVALID);\n    for (;;) {")
    start = "#define _GNU_SOURCE\n#include <fenv.h>\n" * (language == "c")
    (tmp_path / f"driver.{ending}").write_text(start + driver)
    flags = ["-Ofast", "-march=native", *["-ffpe-trap=invalid"] * (language == "fortran")]
    files = [f"lyafeedback.{ending}", f"driver.{ending}"]
    subprocess.run([compiler, *flags, *files, "-lm", "-o", "driver"], cwd=tmp_path, check=True)
    fields = wide_fields(20_000)
    multiplier = run(tmp_path / "driver", fields)[1]  # a trap would end it with an error
    expected, _ = in_numpy(Cloud(**fields), load_atomic_data(), Options())
    np.testing.assert_allclose(multiplier, expected, rtol=1e-3, atol=1e-6)


def test_unknown_language():
    with pytest.raises(InputError, match="language must be c or fortran"):
        source_code("rust")
