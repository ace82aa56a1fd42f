"""Write names beside points and along lines, wherever there is room."""

from typing import Any

import numpy as np
from matplotlib.transforms import Bbox

_OFFSETS = ((4, 3), (4, -3), (-4, 3), (-4, -3))  # points
_CLEARANCE = 9  # points around a marker within which a name could be taken for its own
_EDGE, _APART = 0.07, 0.11  # shares of the axes


def label_lines(axes: Any, lines: list[tuple[str, Any]], **style: Any) -> None:
    """Label each straight line, given by two points, at the first free place from its start."""
    placed = np.empty((0, 2))
    for text, ends in lines:
        start, end = (axes.transScale + axes.transLimits).transform(np.asarray(ends))
        spots = np.linspace(start, end, 2000)
        distances = np.linalg.norm(spots[:, None] - placed, axis=-1)
        free = (np.abs(spots - 0.5) < 0.5 - _EDGE).all(axis=1) & (distances > _APART).all(axis=1)
        if free.any():
            placed = np.vstack([placed, spots[free.argmax()]])
            run, rise = end - start
            axes.text(
                *placed[-1],
                text,
                transform=axes.transAxes,
                rotation=np.degrees(np.arctan(rise / run)),
                transform_rotates_text=True,
                rotation_mode="anchor",
                ha="center",
                va="bottom",
                **style,
            )


def label_points(axes: Any, x: Any, y: Any, names: Any) -> None:
    """Label each point whose name touches no other point and no other text."""
    figure = axes.figure
    figure.draw_without_rendering()
    reach = _CLEARANCE * figure.dpi / 72
    centres = axes.transData.transform(np.column_stack([x, y]))
    markers = [Bbox([centre - reach, centre + reach]) for centre in centres]
    taken = [text.get_window_extent() for text in axes.texts if text.get_text()]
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
                fontsize=6.5,
                parse_math=False,  # a name may hold a dollar sign
                in_layout=False,
            )
            box = text.get_window_extent()
            inside = all(axes.bbox.contains(*corner) for corner in box.corners())
            if inside and not box.count_overlaps(taken + others):
                taken.append(box)
                break
            text.remove()
