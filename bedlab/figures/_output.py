"""From a finished figure to what a notebook shows and stores."""

import base64
import io
import re
from html import escape
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from bedlab._words import fold
from bedlab.figures._style import rendering

Bundle = dict[str, Any]  # an output's content, by media type
_HEAVY = 100_000  # characters of SVG, above which pixels may be the smaller thing to store


def png(figure: Figure, dpi: int = 100) -> str:
    """A PNG in base64. With 256 colours it is a third of the size, and looks the same."""
    full, small = io.BytesIO(), io.BytesIO()
    with rendering():
        figure.savefig(full, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    image = Image.open(full).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def source(figure: Figure) -> str:
    """The picture as a data address: SVG, unless pixels for a 2× screen take less room."""
    text = io.StringIO()
    with rendering({"svg.fonttype": "none"}):
        figure.savefig(text, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    svg = _compact(text.getvalue())
    address = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    if len(svg) > _HEAVY:
        return min(address, "data:image/png;base64," + png(figure, 200), key=len)
    return address


def _compact(svg: str) -> str:
    """Without indentation, ids that nothing uses, or places finer than a hundredth of a point."""
    svg = re.sub(r'\n *| id="\w+_\d+"(?=>)', " ", svg[svg.index("<svg") :]).replace("> <", "><")
    return re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), svg)


def picture_html(address: str, finding: str, numbers: str) -> str:
    """The image with its alt text, and its `numbers` folded under it."""
    return (
        '<div class="bedlab-picture tex2jax_ignore mathjax_ignore">'
        f'<img src="{address}" alt="{escape(finding)}" width="1000" '
        'style="max-width:100%;height:auto;margin:0">'
        f"{numbers and fold('numbers', 'The numbers in this picture', numbers)}</div>"
    )


def metadata(kind: str, data: Bundle, alt: str) -> dict[str, Any]:
    return {"bedlab": {"kind": kind}} | ({"image/png": {"alt": alt}} if "image/png" in data else {})
