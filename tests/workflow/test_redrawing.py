"""A change in how the figures look redraws them, and recomputes nothing."""

import re

import pytest
from matplotlib.image import imread

pytestmark = pytest.mark.slow
FIGURE = "results/figures/modes.png"


def test_a_new_width_and_format_redraw_the_figure_and_leave_its_table(folder):
    folder.run(FIGURE)
    dates, figure = folder.dates(), folder.path / FIGURE
    assert figure.with_suffix(".pdf").exists()
    folder.configure(figures={"width": {"modes": 6.5}, "formats": ["svg"]})
    folder.run(FIGURE)
    assert folder.dates() == dates
    assert imread(figure).shape[1] == 6.5 * 200
    assert {path.suffix for path in figure.parent.iterdir()} == {".ecsv", ".png", ".svg"}


@pytest.mark.parametrize("name", ["matplotlibrc", "mine.mplstyle"])
def test_an_edited_style_is_noticed(folder, name):
    for each in ("matplotlibrc", "mine.mplstyle"):
        (folder.path / each).write_text("font.size: 9\n")
    folder.configure(figures={"style": "mine.mplstyle"})
    folder.run(FIGURE)
    assert "Nothing to be done" in folder.run(FIGURE, "-n")
    (folder.path / name).write_text("font.size: 7\n")
    assert re.findall(r"^(?:local)?rule (\w+):", folder.run(FIGURE, "-n"), re.M) == ["draw_modes"]


def test_a_figure_that_cannot_be_drawn_shows_its_one_message(folder):
    (folder.path / "mine.mplstyle").write_bytes(b"font.size: \xff\n")
    folder.configure(figures={"style": "mine.mplstyle"})
    printed = folder.run(FIGURE, fails=True)
    assert printed.splitlines()[-1].startswith("Error: cannot read the settings in mine.mplstyle")
    assert "Traceback" not in printed
