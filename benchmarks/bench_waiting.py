"""How long a user waits, over the same in releases 1 and 2, which come from the git history.

Each release is copied to a new folder and installs itself there, without any cache of packages.
On a busy machine the ratio of processor times is the steadier one.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import release_2

ROOT = Path(__file__).resolve().parent.parent
RELEASES = {1: "3efcde4", 2: release_2.COMMIT}
CLOUD = "cloud --column-HI 1e22 --temperature 100 --dust-to-gas 0.01"
UNSET = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "NUMBA_CACHE_DIR", "VIRTUAL_ENV", "MAKEFLAGS")
VARIABLES = {name: value for name, value in os.environ.items() if name not in UNSET}
VARIABLES |= {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1"}

# The work, its command, how many runs of which the best counts, and the most that the ratio to each
# release should be. The first installs and compiles for the others, so it runs in all releases.
WORK = (
    ("make results in a fresh clone", "make results CORES=2", 1, {1: 1 / 2, 2: None}),
    (
        "The default workflow, two cores",
        ".venv/bin/lyafeedback run --directory anew -c2",
        1,
        {1: 0.7, 2: 1.2},
    ),
    ("One cloud", f".venv/bin/lyafeedback {CLOUD}", 4, {1: 1 / 3}),
)


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout


def copy_release(commit, folder):
    folder.mkdir()
    try:
        archive = git("archive", commit)
    except subprocess.CalledProcessError:
        sys.exit(f"This benchmark needs a clone whose history holds the commit {commit}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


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
        folders = {name: Path(scratch, f"release_{name}") for name in (*RELEASES, "now")}
        for name, commit in RELEASES.items():
            copy_release(commit, folders[name])
        copy_this_checkout(folders["now"])
        for work, command, repeats, targets in WORK:
            names = (*targets, "now")
            turns = [[seconds(command, folders[name]) for name in names] for _ in range(repeats)]
            *earlier, (now, now_cpu) = map(min, zip(*turns, strict=True))
            for (release, target), (then, then_cpu) in zip(targets.items(), earlier, strict=True):
                print(
                    f"{work}, over release {release}: {now:.3g} s / {then:.3g} s = {now / then:.2f}"
                    f"{f' (target {target:.2f})' if target else ''}; "
                    f"processor: {now_cpu:.3g} s / {then_cpu:.3g} s = {now_cpu / then_cpu:.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
