"""The C and Fortran exports, compiled and run against the library."""

import dataclasses
import os
import shutil
import subprocess
import warnings

import numpy as np
import pytest
from cloudmodel.table.fused import LIMITS

from atomic.dataset import load_atomic_data
from cloudmodel import Cloud, InputError, ValidityWarning, force_multiplier
from cloudmodel.cloud import FIELDS
from cloudmodel.parameters import transfer_parameters
from cloudmodel.table.reduced.grid import DOMAIN
from cloudmodel.table.reduced.sampling import random_points
from cloudmodel.validity import atomic_limits, theory_limits
from lyafeedback.export import source_code

# Each driver reads rows of 14 fields, and prints the status, M_F, p_d and the limits.
C_DRIVER = """
#include <stdio.h>
#define LYA_DECLARATIONS_ONLY
#include "lyafeedback.c"
int main(void) {
    double f[14], m, p;
    int limits, status;
    if (lya_force_multiplier(1e22, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.4, 0, NULL, NULL, NULL))
        return 1;
    for (;;) {
        for (int i = 0; i < 14; i++) if (scanf("%lf", f + i) != 1) return 0;
        status = lya_force_multiplier(f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9],
                                      f[10], f[11], f[12], f[13], &m, &p, &limits);
        printf("%d %.17g %.17g %d\\n", status, m, p, limits);
    }
}
"""
FORTRAN_DRIVER = """
program driver
  use lyafeedback
  implicit none
  double precision :: f(14), m, p, both(2)
  integer :: limits, status, statuses(2), ended
  call lya_force_multiplier([1d21, 1d22], 1d2, both, statuses, mach=5d0)
  call lya_force_multiplier(1d22, 1d2, m, status, mach=5d0, driving=0.4d0, velocity=0d0)
  if (any(statuses /= LYA_OK) .or. abs(both(2) / m - 1) > 1d-12) error stop 1
  do
    read (*, *, iostat=ended) f
    if (ended /= 0) exit
    call lya_force_multiplier(f(1), f(2), m, status, f(3), f(4), f(5), f(6), f(7), f(8), f(9), &
                              f(10), f(11), f(12), f(13), f(14), p, limits)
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


@pytest.fixture(scope="module")
def data():
    """Not a built-in set, so the export has to carry it. Its name tries to end a comment."""
    paper = load_atomic_data("nebrin2025")
    swapped = paper.with_rate("H", 7 * paper.rates["H"])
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

    column = decades(17, 27, 0)
    return {
        "column_HI": column,
        "temperature": decades(-0.3, 5.3, 0),
        "column_H2": column * decades(-6, 1),
        "column_HII": column * decades(-6, 0),
        **{f"density_{species}": decades(-1, 9) for species in ("HI", "HeI", "H2", "HII")},
        "dust_to_gas": decades(-8, 0.5),
        "source_size": random_points(count, 0)[0],
        "velocity": decades(-1, 3.5) * random.choice([-1, 1], count),
        "mach": decades(-1, 2.3),
        "driving": random.uniform(0, 1, count),
        "redshift": decades(-1, 2),
    }


def test_export_matches_python(program, data):
    fields = wide_fields(30_000)
    status, multiplier, destruction, limits = run(program, fields)
    cloud = Cloud(**fields)
    parameters = transfer_parameters(cloud, data)
    np.testing.assert_allclose(destruction, parameters.destruction_probability, rtol=1e-9)

    past = theory_limits(cloud, parameters) | atomic_limits(cloud, data)
    for bit, name in enumerate(LIMITS):
        assert past[name].any()
        np.testing.assert_array_equal(limits.astype(int) >> bit & 1, past[name])

    inside = (np.abs(parameters.reduced).T <= DOMAIN).all(axis=1)
    assert 0.5 < inside.mean() < 0.99
    np.testing.assert_array_equal(status, np.where(inside, 0, 2))
    assert np.isnan(multiplier[~inside]).all()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        served = Cloud(**{name: values[inside] for name, values in fields.items()})
        expected = force_multiplier(served, "table", data)
    np.testing.assert_allclose(multiplier[inside], expected, rtol=1e-5)


@pytest.mark.parametrize("name", FIELDS)
def test_bad_input_has_its_status(program, name):
    bad = [np.nan, np.inf, -np.inf, -1e9]
    bad += [0.0] * FIELDS[name].exclusive_minimum + [1.01 * FIELDS[name].maximum]
    fields = vars(Cloud(column_HI=1e22, temperature=100)) | {name: bad}
    status, multiplier, destruction, _ = run(program, fields)
    assert status.tolist() == [1] * len(bad)
    assert np.isnan([multiplier, destruction]).all()


def test_no_mutable_global_state(program):
    listing = subprocess.check_output(["nm", "-P", program.with_name("lyafeedback.o")], text=True)
    kinds = {line.split()[1].upper() for line in listing.splitlines()}
    assert "T" in kinds and kinds <= {"T", "R", "U"}  # code, constants and library calls


def test_unknown_language():
    with pytest.raises(InputError, match="language must be c or fortran"):
        source_code("rust")
