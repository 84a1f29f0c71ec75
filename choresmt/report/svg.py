"""A figure as SVG. Its text stays text, which can be searched and edited."""

from html import escape
from typing import Any

from choresmt.report.figure import WIDTH, Box, Label, draw

_STYLES = {
    "light": 'fill="#f2f2f2" stroke="#000" stroke-width="0.4"',
    "dark": 'fill="#333" stroke="#fff" stroke-width="0.6"',
    "frame": 'fill="none" stroke="#000" stroke-width="1.2"',
}


def to_svg(result: Any) -> str:
    drawing = draw(result)
    width, height = f"{WIDTH:g}", f"{drawing.height:.2f}"
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}"'
        ' text-rendering="geometricPrecision"'
        " font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">"
    )
    paper = f'<rect width="{width}" height="{height}" fill="#fff"/>'
    return "\n".join([opening, paper, *map(_box, drawing.boxes), *map(_label, drawing.labels), "</svg>\n"])


def _box(box: Box) -> str:
    """SVG draws no rectangle of width 0, but a budget of 0 should show as a line."""
    place = f'x="{box.x:.2f}" y="{box.y:.2f}" width="{max(box.width, 0.01):.2f}" height="{box.height:.2f}"'
    return f'<rect class="{box.style}" {place} {_STYLES[box.style]}/>'


def _label(label: Label) -> str:
    place = f'x="{label.x:.2f}" y="{label.y:.2f}" font-size="{label.size}" text-anchor="{label.anchor}"'
    style = ' font-weight="bold"' * label.bold + ' fill="#fff"' * label.white
    return f"<text {place}{style}>{escape(label.text, quote=False)}</text>"
