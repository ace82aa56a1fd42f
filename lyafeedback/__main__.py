"""Let `python -m lyafeedback` stand for the command."""

from lyafeedback.cli import main

if __name__ == "__main__":
    main(prog_name="lyafeedback")
