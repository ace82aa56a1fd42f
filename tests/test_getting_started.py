"""The worked example prints what its page says. The page's M_F are the solver's."""

import doctest
import re
import shlex
import sys

import pytest

from lyafeedback.cli import main

NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e[-+]?\d+)?")


def says(line, stated):
    """Whether a line has these words, and these numbers to within the table's error."""
    words, numbers = (NUMBER.sub("#", t).split() for t in (line, stated)), NUMBER.findall
    return next(words) == next(words) and list(map(float, numbers(line))) == pytest.approx(
        list(map(float, numbers(stated))), rel=0.05, abs=0
    )


def blocks(root, language):
    page = (root / "docs/getting-started.md").read_text(encoding="utf-8")
    found = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    assert found
    return found


def test_the_commands(root, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    (tmp_path / "mine.csv").write_text(*blocks(root, "csv"))
    for block in blocks(root, "console"):
        command, *stated = block.splitlines()
        main(shlex.split(command)[2:], standalone_mode=False)
        printed = capsys.readouterr().out.splitlines()
        for line in stated:
            assert line == "..." or any(says(each, line) for each in printed), (line, printed)
        assert all((tmp_path / name).exists() for name in re.findall(r"\w+\.(?:png|ecsv)", command))


def test_the_python(root, capsys):
    names = {}
    for example in doctest.DocTestParser().get_examples("".join(blocks(root, "pycon"))):
        exec(compile(example.source, "getting-started.md", "single"), names)
        printed = capsys.readouterr().out
        assert says(printed, example.want), (example.source, printed)
