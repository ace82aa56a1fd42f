"""How long a user waits, over the same in release 1, which comes from the git history.

Each release is copied to a new folder and installs itself there, without any cache of packages.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE_1 = "3efcde4"
CLOUD = "cloud --column-HI 1e22 --temperature 100 --dust-to-gas 0.01"
UNSET = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "NUMBA_CACHE_DIR", "VIRTUAL_ENV", "MAKEFLAGS")
VARIABLES = {name: value for name, value in os.environ.items() if name not in UNSET}
VARIABLES |= {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1"}

# In this order, since the first installs and compiles for the others.
# The work, its command, how many runs of which the best counts, and the target for the ratio.
WORK = (
    ("make results in a fresh clone", "make results CORES=2", 1, 1 / 2),
    ("The default workflow, two cores", ".venv/bin/lyafeedback run --directory anew -c2", 1, 0.7),
    ("One cloud", f".venv/bin/lyafeedback {CLOUD}", 4, 1 / 3),
)


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout


def copy_release_1(folder):
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=git("archive", RELEASE_1), check=True)


def copy_this_checkout(folder):
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split(b"\0"):
        if (source := ROOT / os.fsdecode(name)).is_file():
            target = folder / source.relative_to(ROOT)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)


def seconds(command, folder):
    """Return the wall time and the processor time."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(
        command.split(), cwd=folder, env=VARIABLES, capture_output=True, text=True
    )
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        sys.exit(f"`{command}` failed in {folder.name}:\n{done.stderr[-3000:]}")
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folders = Path(scratch, "release_1"), Path(scratch, "now")
        try:
            copy_release_1(folders[0])
        except subprocess.CalledProcessError:
            sys.exit(f"This benchmark needs a clone whose history holds the commit {RELEASE_1}")
        copy_this_checkout(folders[1])
        for work, command, repeats, target in WORK:
            turns = [[seconds(command, folder) for folder in folders] for _ in range(repeats)]
            (then, then_cpu), (now, now_cpu) = map(min, zip(*turns, strict=True))
            print(
                f"{work}: {now:.3g} s over {then:.3g} s = {now / then:.2f} (target {target:.2f}); "
                f"processor: {now_cpu:.3g} s over {then_cpu:.3g} s = {now_cpu / then_cpu:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
