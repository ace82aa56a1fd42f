"""Write names beside points and along guide lines, wherever there is room.

Room is measured in pixels, so these functions come last in drawing a figure, after its legend.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox

from atomic.plumbing.quantities import Floats

# These lengths are in points, of which 72 make an inch.
_OFFSETS = ((4, 3), (4, -3), (-4, 3), (-4, -3))  # from a marker to its name
_CLEARANCE = 9  # around a marker, within which another's name could be taken for its own
_GAP = 1.5  # between a text and any line
_MARKER_REACH = 4


def settle_layout(axes: Any) -> None:
    """Give the axes their final place on the page, and keep them there."""
    figure = axes.figure
    figure.get_layout_engine().execute(figure)
    figure.set_layout_engine("none")


def label_points(axes: Any, x: Any, y: Any, names: Any) -> None:
    """Label each point whose name would touch no line, no other point and no other text."""
    pixel = axes.figure.dpi / 72
    centres = axes.transData.transform(np.column_stack([x, y]))
    markers = [Bbox([centre, centre]).padded(_CLEARANCE * pixel) for centre in centres]
    taken, ink = _text_boxes(axes), _points_on_lines(axes)
    for index, name in enumerate(names):
        others = markers[:index] + markers[index + 1 :]
        for right, up in _OFFSETS:
            text = axes.annotate(
                str(name),
                (x[index], y[index]),
                (right, up),
                textcoords="offset points",
                ha="left" if right > 0 else "right",
                va="bottom" if up > 0 else "top",
                fontsize="small",
                parse_math=False,  # a name may hold a dollar sign
            )
            box = text.get_window_extent()
            is_inside = all(axes.bbox.contains(*corner) for corner in box.corners())
            if is_inside and not box.count_overlaps(taken + others) and not box.count_contains(ink):
                taken.append(box)
                break
            text.remove()


def draw_guides(axes: Any, guides: Sequence[tuple[str, Any, dict[str, Any]]], colour: str) -> None:
    """Draw straight lines, each given as its label, two points on it and its style.

    A label stands in the first free place from the line's first point, and a line without room for
    its label is left out. The lines are interrupted wherever they would cross a text.
    """
    pixel = axes.figure.dpi / 72
    reach = _MARKER_REACH * pixel
    symbols = [Bbox([point, point]).padded(reach) for point in _marker_centres(axes)]
    filled = [_points_in(box, 2 * pixel) for box in (*_text_boxes(axes), *symbols)]
    # Thinned to one point in each small square, or a large catalogue would make this slow.
    ink = np.unique(np.round(np.vstack([_points_on_lines(axes), *filled]) / pixel), axis=0) * pixel
    names, labels, labelled = _text_boxes(axes), [], []
    for label, two_points, style in guides:
        start, end = axes.transData.transform(np.asarray(two_points))
        path = _points_between(start, end, pixel, axes.bbox)
        if len(path) > 1 and (outline := _label_along(axes, label, path, ink, colour)):
            ink = np.vstack([ink, outline.points(pixel)])
            labels.append(outline)
            labelled.append((path, style))
    outlines = labels + [_Outline.of(box.padded(_GAP * pixel)) for box in names]
    for path, style in labelled:
        is_hidden = np.any([outline.contains(path) for outline in outlines], axis=0)
        shown = axes.transAxes.inverted().transform(path)
        shown[is_hidden] = np.nan
        axes.plot(*shown.T, transform=axes.transAxes, zorder=1, **style)


class _Outline:
    """A rectangle around a text that may be slanted, in pixels."""

    def __init__(self, centre: Floats, half_size: Floats, angle: float = 0) -> None:
        self.centre, self.half_size = centre, half_size
        self.axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    @classmethod
    def of(cls, box: Bbox) -> "_Outline":
        return cls(box.get_points().mean(axis=0), np.array(box.size) / 2)

    def contains(self, points: Floats) -> Any:
        return (np.abs((points - self.centre) @ self.axes.T) < self.half_size).all(axis=1)

    def points(self, step: float) -> Floats:
        upright = _points_in(Bbox([-self.half_size, self.half_size]), step)
        return self.centre + upright @ self.axes


def _label_along(axes: Any, label: str, path: Floats, ink: Floats, colour: str) -> _Outline | None:
    """Write the label at the first point of the path where it is clear of the ink and the frame."""
    look = {"ha": "center", "va": "center", "color": colour, "fontsize": "small"}
    text = axes.text(0, 0, label, transform=axes.transAxes, **look)
    pixel, (run, rise) = axes.figure.dpi / 72, path[-1] - path[0]
    angle = np.arctan(rise / run)
    half_size = text.get_window_extent().size / 2 + _GAP * pixel
    frame = _Outline.of(axes.bbox.padded(-3 * pixel))  # the ticks point inward
    for centre in path[::3]:
        outline = _Outline(centre, half_size, angle)
        if frame.contains(outline.points(np.inf)).all() and not outline.contains(ink).any():
            place = axes.transAxes.inverted().transform(centre)
            text.set(position=place, rotation=np.degrees(angle), rotation_mode="anchor")
            return outline
    text.remove()
    return None


def _text_boxes(axes: Any) -> list[Bbox]:
    """Return the extent of each text, and of each arrow, which is an annotation without words."""
    return [text.get_window_extent() for text in axes.texts]


def _marker_centres(axes: Any) -> Floats:
    """Return one marker's centre for each small square of the axes that holds any."""
    step = _MARKER_REACH * axes.figure.dpi / 72
    centres = [_pixels(line) for line in axes.lines if line.get_linestyle() == "None"]
    return np.unique(np.round(np.vstack([np.empty((0, 2)), *centres]) / step), axis=0) * step


def _points_on_lines(axes: Any) -> Floats:
    step = axes.figure.dpi / 72
    corners = (_pixels(line) for line in axes.lines if line.get_linestyle() != "None")
    pieces = [
        _points_between(start, end, step, axes.bbox)
        for points in corners
        for start, end in pairwise(points)
    ]
    return np.vstack([np.empty((0, 2)), *pieces])


def _pixels(line: Any) -> Floats:
    points = line.get_transform().transform(line.get_xydata())
    return points[np.isfinite(points).all(axis=1)]


def _points_between(start: Floats, end: Floats, step: float, within: Bbox) -> Floats:
    points = np.linspace(start, end, 2 + int(np.hypot(*(end - start)) / step))
    return points[((points >= within.min) & (points <= within.max)).all(axis=1)]


def _points_in(box: Bbox, step: float) -> Floats:
    """Return a grid of points that covers the box, with its corners among them."""
    sides = zip(box.min, box.max, strict=True)
    across, up = (np.linspace(low, high, 2 + int((high - low) / step)) for low, high in sides)
    return np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2)
