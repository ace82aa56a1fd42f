"""What a user may choose about a figure: its width, its footnote and its matplotlib settings.

The commands and the Snakefile import this as they start, so matplotlib is imported only on demand.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from atomic.errors import InputError

FORMATS = ("png", "pdf", "svg")
NARROWEST, WIDEST = 2, 30  # inches


@dataclass(frozen=True)
class Appearance:
    """The choices of the config key ``figures``, or of a command's flags, for one figure."""

    width: float | None = None  # in inches; None leaves the figure its own
    footnote: bool = True
    style: str | None = None  # the name of a matplotlib style, or the path of a style sheet
    matplotlibrc: bool = True

    def __post_init__(self) -> None:
        if self.width is not None and not NARROWEST <= self.width <= WIDEST:
            raise InputError(
                f"a figure's width must be from {NARROWEST} to {WIDEST} inches, not {self.width:g}"
            )
        if self.style is not None and self._style_sheet() is None:
            from matplotlib.style import available

            if self.style not in ("default", *available):
                raise InputError(
                    f"the style {self.style} is neither a file nor one of matplotlib's styles, "
                    f"which are {', '.join(available)}"
                )

    def files(self) -> list[Path]:
        """Return the user's own files that affect the figure."""
        return [path for path in (self._own_matplotlibrc(), self._style_sheet()) if path]

    def apply(self) -> None:
        """Lay the user's matplotlibrc, and then the style, over matplotlib's current settings."""
        import matplotlib.style

        for path in self.files():
            try:
                matplotlib.rc_file(path, use_default_template=False)
            except (OSError, UnicodeError) as error:
                raise InputError(f"cannot read the settings in {path}: {error}") from None
        if self.style is not None and self._style_sheet() is None:
            matplotlib.style.use(self.style)

    def _style_sheet(self) -> Path | None:
        path = Path(self.style or "").expanduser()
        return path if path.is_file() else None

    def _own_matplotlibrc(self) -> Path | None:
        if not self.matplotlibrc:
            return None
        import matplotlib

        path = Path(matplotlib.matplotlib_fname())
        return None if path.parent == Path(matplotlib.get_data_path()) else path


_DEFAULT = Appearance()
_CURRENT = ContextVar("appearance", default=_DEFAULT)


def current_appearance() -> Appearance:
    """Return the choices that hold for a figure that is drawn now."""
    return _CURRENT.get()


@contextmanager
def drawn_with(appearance: Appearance) -> Iterator[None]:
    """Apply these choices to every figure that is rendered within the block."""
    token = _CURRENT.set(appearance)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def configured_appearance(settings: Mapping[str, Any], figure: str) -> Appearance:
    """Return what the config key ``figures`` asks of the figure with this name."""
    width = settings["width"]
    if isinstance(width, Mapping):
        width = width.get(figure)
    return Appearance(width, settings["footnote"], settings["style"], settings["matplotlibrc"])
