"""What all figures share: the user's choices, panel letters, footnotes and labels."""

import re
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from click.testing import CliRunner
from matplotlib.image import imread
from matplotlib.lines import Line2D

from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.from_mass import MASS_FIELDS
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from lyafeedback.cli import main
from lyafeedback.plotting import maps
from lyafeedback.plotting.appearance import Appearance, configured_appearance, drawn_with
from lyafeedback.plotting.labels import draw_guides, label_points, settle_layout
from lyafeedback.plotting.notation import symbol
from lyafeedback.plotting.style import PAGE_WIDTH, add_legend, panels, render

NOTED = Table(meta={"assumes": "A sphere with N_HI = 1, for $5."})


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rendered(columns=1, usual_width=4, paths=(), **choices):
    """Return a figure with this many panels, as it is when it has been saved."""
    figures = []

    def draw(_):
        figure, (row,) = panels(1, columns, (usual_width, 2), squeeze=False)
        row[-1].set(title="Last", xlabel="x")
        figure.colorbar(row[0].imshow([[0, 1]]))
        figures.append(figure)
        return figure

    with drawn_with(Appearance(**choices)):
        render(draw, NOTED, paths)
    return figures[0]


def font_size(figure):
    return figure.axes[0].xaxis.label.get_fontsize()


def test_the_width_is_that_of_the_saved_files():
    rendered(paths=["a.png", "a.pdf"], width=5)
    assert imread("a.png").shape[1] == 5 * 200
    assert re.search(rb"/MediaBox \[ 0 0 360 ", Path("a.pdf").read_bytes())


def test_lettering_shrinks_only_when_a_figure_has_no_room_for_it():
    assert font_size(rendered(usual_width=5, width=3.3)) == 8
    assert font_size(rendered(usual_width=PAGE_WIDTH, width=6.9)) == 8
    assert font_size(rendered(usual_width=PAGE_WIDTH, width=3.3)) < 5


def test_panels_get_letters_but_colour_bars_and_lone_panels_do_not():
    assert [axes.get_title() for axes in rendered(2).axes] == ["(a)", "(b) Last", ""]
    assert [axes.get_title() for axes in rendered(1).axes] == ["Last", ""]


def test_the_footnote_has_subscripts_and_can_be_left_out():
    (footnote,) = rendered(paths=["with.png"]).texts
    assert footnote.get_text().startswith(r"A sphere with $N_\mathrm{HI}$")
    assert not rendered(paths=["without.png"], footnote=False).texts
    assert imread("with.png").shape[0] > imread("without.png").shape[0] == 2 * 200


def test_a_style_is_laid_over_the_matplotlibrc_and_that_over_our_settings():
    Path("matplotlibrc").write_text("font.size: 11\naxes.facecolor: red\n")
    Path("mine.mplstyle").write_text("font.size: 6\n")
    assert font_size(rendered()) == 11
    assert font_size(rendered(matplotlibrc=False)) == 8
    figure = rendered(style="mine.mplstyle")
    assert (font_size(figure), figure.axes[0].get_facecolor()) == (6, (1, 0, 0, 1))
    assert font_size(rendered(style="ggplot")) == 12  # "large", at its font size of 10


def test_latex_is_not_dropped_silently():
    Path("matplotlibrc").write_text("text.usetex: True\n")
    with pytest.warns(UserWarning, match="text.usetex is left off"):
        rendered()


def test_a_width_by_name_holds_for_that_figure_alone():
    settings = {"width": {"clusters": 3.3}, "footnote": True, "style": None, "matplotlibrc": True}
    assert configured_appearance(settings, "clusters").width == 3.3
    assert configured_appearance(settings, "dust").width is None


def test_a_commands_flags_reach_its_plot_and_not_its_table():
    line = "spectrum --column-HI 1e20 --temperature 1e4 --method series -o a.ecsv --figure-width 3"
    assert CliRunner().invoke(main, line.split(), catch_exceptions=False).exit_code == 0
    assert imread("a.png").shape[1] == 3 * 200
    assert "figure_width" not in Table.read("a.ecsv").meta["settings"]


def test_every_field_has_a_symbol_of_its_own():
    names = list(FIELDS | MASS_FIELDS | STAR_FORMING_FIELDS)
    assert [name for name in names if symbol(name) == name.replace("_", " ")] == []
    assert len({symbol(name) for name in names}) == len(names)


@pytest.mark.parametrize("width", [3.3, 7.2])
def test_a_legend_fits_the_figure(width):
    figure, _ = panels(1, 1, (width, 2))
    add_legend(figure, [Line2D([], [], label=f"Sample number {n}") for n in range(9)])
    (legend,) = figure.legends
    assert 0.5 < legend.get_window_extent().width / figure.bbox.width < 1


def test_guide_lines_cross_no_text():
    _, axes = panels(1, 1, (3, 3))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.plot([0.5], [0.5], "o")
    settle_layout(axes)
    label_points(axes, [0.5], [0.5], ["A long name"])
    guides = [("flat", [[0, 0.54], [1, 0.54]], {}), ("outside", [[0, 2], [1, 3]], {})]
    draw_guides(axes, guides, "grey")
    assert [text.get_text() for text in axes.texts] == ["A long name", "flat"]
    points = axes.transAxes.transform(axes.lines[-1].get_xydata())
    for text in axes.texts:
        box = text.get_window_extent()
        assert box.y0 < np.nanmean(points[:, 1]) < box.y1, "the line does not lead through it"
        assert not box.count_contains(points[np.isfinite(points[:, 0])])


def test_the_border_between_regions_is_interpolated():
    """On a grid of three decades, log10 x beats 0.25 from an eighth of the way across."""
    x, y = (values.ravel() for values in np.meshgrid([1.0, 10, 100], [1.0, 10]))
    _, axes = panels(1, 1, (3, 3))
    rivals = {"a": (x * 0 + 0.25, "red"), "b": (np.log10(x), "blue"), "never": (-x, "green")}
    table = {"density": x, "temperature": y}
    handles = maps.leading_regions(axes, table, "density", "temperature", rivals)
    assert [handle.get_label() for handle in handles] == ["a", "b"]
    assert axes.collections[-1].get_paths()[0].vertices[:, 0].min() == pytest.approx(1 / 8)
