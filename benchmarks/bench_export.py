"""The exported C function's time per cloud, beside the Python library's on the same clouds."""

import shutil
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import numba
import numpy as np
from bench_table import best_times, random_fields

from cloudmodel import Cloud, ValidityWarning, force_multiplier
from lyafeedback.export import source_code

COUNT = 200_000
FLAGS = ["-O2"]
DRIVER = f"""
#include <stdio.h>
#include <time.h>
#include "lyafeedback.c"
static lya_cloud clouds[{COUNT}];
int main(void) {{
    double m, total = 0;
    if (fread(clouds, sizeof clouds, 1, stdin) != 1) return 1;
    const clock_t start = clock();
    for (int i = 0; i < {COUNT}; i++) {{
        if (lya_cloud_multiplier(clouds + i, &m, 0, 0)) return 1;
        total += m;
    }}
    printf("%g %.17g", (double)(clock() - start) / CLOCKS_PER_SEC, total);
}}
"""


def main():
    if not shutil.which("gcc"):
        print("export: not measured, since gcc is missing")
        return
    warnings.simplefilter("ignore", ValidityWarning)
    numba.set_num_threads(1)
    fields = random_fields(COUNT)
    (library,) = best_times(lambda: force_multiplier(Cloud(**fields)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "lyafeedback.c").write_text(source_code("c"))
        (folder / "driver.c").write_text(DRIVER)
        start = time.perf_counter()
        subprocess.run(["gcc", *FLAGS, "driver.c", "-lm", "-o", "driver"], cwd=folder, check=True)
        compiling = time.perf_counter() - start
        rows = np.transpose([*fields.values()]).tobytes()
        seconds, total = map(
            float, subprocess.check_output([folder / "driver"], input=rows).split()
        )
    np.testing.assert_allclose(total, force_multiplier(Cloud(**fields)).sum(), rtol=1e-4)
    print(
        f"C export: {seconds / COUNT * 1e9:.0f} ns a call (target 1500), {seconds / library:.1f}× "
        f"the time of a cloud in a Python array; {compiling:.1f} s to compile"
    )


if __name__ == "__main__":
    main()
