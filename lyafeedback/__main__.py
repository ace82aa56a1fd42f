"""Let `python -m lyafeedback` stand for the command."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # -m puts the working folder first, where a user's own atomic.py would hide our package.
    if Path(sys.path[0]) == Path.cwd() != Path(__file__).resolve().parents[1]:
        del sys.path[0]
    from lyafeedback.cli import main

    main(prog_name="lyafeedback")
