"""A sheet of paper to write on, measured in points from its top left corner."""

from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from emscore.render.map.marks import INK

MUTED = "#55627a"
RULE = "#d5dae1"
LINE_SPACING = 1.3
POINTS_PER_PIXEL = 0.62
# DejaVu comes with Matplotlib and has the accents; the others add East Asian scripts if installed.
FONTS = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS")


class PrintCanvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width / 72, height / 72), dpi=72, facecolor="white")
        FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), zorder=1)
        self.axes.set_axis_off()
        installed = set(font_manager.get_font_names())
        self._fonts = [name for name in FONTS if name in installed]

    def frame(self, left: float, top: float, width: float, height: float) -> Axes:
        """Axes in that box, under whatever is written on the paper."""
        bottom = 1 - (top + height) / self.height
        box = (left / self.width, bottom, width / self.width, height / self.height)
        return self.figure.add_axes(box, xticks=[], yticks=[])

    def write(self, x: float, y: float, text: str, size: float, **look: Any) -> Text:
        """One line, with `y` at its middle. Dollar signs are never mathematics."""
        look = {"color": INK, "va": "center_baseline", "zorder": 5, **look}
        return self.axes.text(
            x, y, text, size=size, family=self._fonts, parse_math=False, usetex=False, **look
        )

    def measure(self, text: str, size: float, **look: Any) -> float:
        probe = self.write(0, 0, text, size, **look)
        width = probe.get_window_extent().width
        probe.remove()
        return float(width)

    def wrap(
        self, text: str, size: float, width: float, *, most: int = 99, **look: Any
    ) -> list[str]:
        """Lines no wider than `width`; past `most` of them, the last ends in an ellipsis."""
        lines: list[str] = []
        rest = " ".join(text.split())
        while rest:
            end = len(rest)
            while end > 1 and (taken := self.measure(rest[:end], size, **look)) > width:
                end = max(1, min(end - 1, int(end * width / taken)))
            if end < len(rest) and len(lines) + 1 == most:
                return [*lines, rest[: end - 1].rstrip() + "…"]
            if end < len(rest) and " " in rest[: end + 1]:
                end = rest.rindex(" ", 0, end + 1)
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
        return lines

    def write_lines(
        self, x: float, top: float, lines: list[str], size: float, **look: Any
    ) -> float:
        """Returns where the next line would start."""
        for row, line in enumerate(lines):
            self.write(x, top + (row + 0.5) * size * LINE_SPACING, line, size, **look)
        return top + len(lines) * size * LINE_SPACING

    def rule(
        self, xs: list[float], ys: list[float], colour: str = RULE, width: float = 0.7
    ) -> None:
        self.axes.plot(xs, ys, color=colour, linewidth=width, solid_joinstyle="miter")
