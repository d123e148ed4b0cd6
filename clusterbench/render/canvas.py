"""What all figures share: their size, style and legend."""

import io
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import LogLocator

from clusterbench.common.text import printable_lines

# A user's names are text, never mathematics.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 9,
    "pdf.fonttype": 42,  # publishers refuse the default
}
MARKERS = "osD^vPX*<>"
_PHONE_INCHES = 3.7


class Canvas(Figure):
    """For a narrow screen, panels stand in one column."""

    narrow = False
    styles: dict[str, int]  # by the name of a series; all figures of a report share them

    def line_style(self, names: Sequence[str], place: int) -> dict[str, Any]:
        """For that one of a figure's series. They differ in more than colour, and the first is
        larger, to show beneath an equal one."""
        for name in (each for each in names if each not in self.styles):
            colors = {self.styles[each] % 10 for each in names if each in self.styles}
            unused = (n for n in itertools.count() if n not in self.styles.values())
            self.styles[name] = next(n for n in unused if n % 10 not in colors or len(colors) == 10)
        style = self.styles[names[place]]
        marker = MARKERS[(style + style // 10) % len(MARKERS)]
        return {"color": f"C{style % 10}", "marker": marker, "ms": 4 if place else 7, "mfc": "none"}

    def arrange(self, count: int) -> list[Axes]:
        n_columns = 1 if self.narrow else 2 if count == 4 else min(max(count, 1), 3)
        n_rows = max(math.ceil(count / n_columns), 1)
        width = _PHONE_INCHES if self.narrow else max(3.4 * n_columns, 7)
        self.set_size_inches(width, max(2.7 * n_rows, 3 if self.narrow else 3.6) + 0.4)
        return [self.add_subplot(n_rows, n_columns, number + 1) for number in range(count)]

    def as_file(self, form: str) -> bytes:
        """`form` is a file's suffix, such as `png` or `pdf`."""
        content = io.BytesIO()
        with matplotlib.rc_context(STYLE):
            self.savefig(content, format=form, dpi=150 if self.narrow else 110)
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        """So that a notebook shows it, even without pyplot."""
        return self.as_file("png")


def painted(
    paint: Callable[[Canvas], None], narrow: bool, styles: dict[str, int] | None = None
) -> Canvas:
    with matplotlib.rc_context(STYLE):
        figure = Canvas(layout="constrained")
        figure.narrow, figure.styles = narrow, {} if styles is None else styles
        paint(figure)
        _add_legend(figure)
        for text in figure.findobj(Text):  # a control code would break an SVG
            text.set_text(printable_lines(text.get_text()))
    return figure


def picture(
    paint: Callable[[Canvas], None], narrow: bool, form: str, styles: dict[str, int] | None = None
) -> bytes:
    return painted(paint, narrow, styles).as_file(form)


def say(axes: Axes, text: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, ha="center")


def use_log(axes: Axes, directions: str) -> None:
    for direction in directions:
        axes.set(**{f"{direction}scale": "log"})
        axis = getattr(axes, f"{direction}axis")
        axis.set_major_formatter("{x:g}")
        low, high = axis.get_view_interval()
        if high < 50 * low:
            axis.set_major_locator(
                LogLocator(subs=(1, 1.5, 2, 3, 5, 7) if high < 8 * low else (1, 2, 5))
            )
        axis.set_minor_formatter("")


def _add_legend(figure: Canvas) -> None:
    """One for all the panels, below them."""
    lines = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    names = [name for name in lines if not name.startswith("_child")]
    if len(names) > 1:
        characters_across = 12 * figure.get_figwidth()
        columns = max(int(characters_across / (max(map(len, names)) + 8)), 1)
        figure.set_figheight(figure.get_figheight() + 0.17 * math.ceil(len(names) / columns))
        handles = [lines[name] for name in names]
        figure.legend(handles, names, loc="outside lower center", ncols=columns, frameon=False)
