"""The examples in the docs print what their pages say, to the digits shown.

After a change that alters the results, run this file to write the present output into the pages:

    python tests/test_doc_examples.py [PAGE ...]
"""

import ast
import doctest
import io
import os
import re
import shlex
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from lyafeedback.cli import main

ROOT = Path(__file__).resolve().parents[1]
NAMES = "getting-started", "dispersal", "commands", "methods", "model", "simulations"
PAGES = ["README.md", *(f"docs/{name}.md" for name in NAMES)]
BLOCK = re.compile(r"```(csv|console|pycon|python)\n(.*?)```", re.DOTALL)
NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e[-+]?\d+)?")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def words(line):
    return NUMBER.sub("#", line).split()


def console(block):
    """Run the command. The page may leave lines out, where it has "..."."""
    command, *stated = block.splitlines()
    with redirect_stdout(Terminal()) as terminal, redirect_stderr(io.StringIO()):
        main(shlex.split(command)[2:], standalone_mode=False)
    assert all(Path(name).exists() for name in re.findall(r"\w+\.(?:png|ecsv)", command))
    printed, shown, may_skip = iter(terminal.getvalue().splitlines()), [command], False
    for line in stated:
        if line == "...":
            shown.append(line)
        else:
            found = (each for each in printed if not may_skip or words(each) == words(line))
            shown.append(next(found, f"NOT PRINTED: {line}"))
        may_skip = line == "..."
    return "\n".join(shown) + "\n"


def pycon(block, names):
    shown = ""
    for example in doctest.DocTestParser().get_examples(block):
        with redirect_stdout(io.StringIO()) as printed:
            exec(compile(example.source, "example", "single"), names)
        shown += ">>> " + example.source.rstrip().replace("\n", "\n... ") + "\n"
        shown += printed.getvalue()
    return shown


def python(block):
    """The comment that ends the block is the value of its last line."""
    *setup, last = ast.parse(block).body
    names = {}
    exec(compile(ast.Module(setup, []), "example", "exec"), names)
    code, stated = block.rsplit("# ", 1)
    decimals = len(stated.strip().partition(".")[2])
    return f"{code}# {eval(ast.unparse(last), names):.{decimals}f}\n"


def with_real_output(page):
    """Return the page's text with the output of each example as it is now."""
    names = {}

    def run(match):
        language, block = match.groups()
        if language == "csv":
            Path("mine.csv").write_text(block)
        elif language == "pycon":
            block = pycon(block, names)
        else:
            block = console(block) if language == "console" else python(block)
        return f"```{language}\n{block}```"

    os.environ["COLUMNS"] = "80"
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        text, examples = BLOCK.subn(run, (ROOT / page).read_text(encoding="utf-8"))
    assert examples
    return text


@pytest.mark.parametrize("page", PAGES)
def test_examples_print_what_their_page_says(page):
    assert with_real_output(page) == (ROOT / page).read_text(encoding="utf-8")


if __name__ == "__main__":
    for page in sys.argv[1:] or PAGES:
        (ROOT / page).write_text(with_real_output(page), encoding="utf-8")
