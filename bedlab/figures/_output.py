"""From a finished figure to what a notebook shows and stores."""

import base64
from html import escape
from typing import Any

from matplotlib.figure import Figure

from bedlab._words import fold
from bedlab.figures import _canvas
from bedlab.figures._canvas import Panels
from bedlab.figures._numbers import tables_html
from bedlab.figures._svg import Writer

Bundle = dict[str, Any]  # an output's content, by media type
_HEAVY = 60_000  # characters of SVG, above which pixels may be the smaller thing to store


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _pixels(figure: Figure, small: bool) -> str:
    return "data:image/png;base64," + _encoded(_canvas.still(figure, 200, small))


def source(figure: Figure, writer: Writer, small: bool = False) -> str:
    """The picture as a data address: SVG where that suits it, or else pixels for a 2× screen."""
    try:
        with _canvas.rendering():
            return "data:image/svg+xml;base64," + _encoded(writer.write().encode())
    except Exception:  # it is unsuited, or a private part of matplotlib has changed
        return _pixels(figure, small)


def bundle(figure: Figure, finding: str, address: str, png: bool = True) -> Bundle:
    """JupyterLab gives alt text only to HTML. The PNG is for what reads none, such as LaTeX."""
    if len(address) > _HEAVY:
        address = min(address, _pixels(figure, small=True), key=len)
    numbers = tables_html(figure)
    html = (
        '<div class="bedlab-picture tex2jax_ignore mathjax_ignore">'
        f'<img src="{address}" alt="{escape(finding)}" width="{figure.bbox.width:.0f}" '
        'style="max-width:100%;height:auto;margin:0">'
        f"{numbers and fold('numbers', 'The numbers in this picture', numbers)}</div>"
    )
    data = {"text/html": html, "text/plain": finding}
    return data | {"image/png": _encoded(_canvas.still(figure))} if png else data


def metadata(kind: str, data: Bundle, alt: str) -> dict[str, Any]:
    return {"bedlab": {"kind": kind}} | ({"image/png": {"alt": alt}} if "image/png" in data else {})


def show(axes: Panels, finding: str = "") -> None:
    """Show a canvas in the notebook, with a table of its numbers folded under it.

    Args:
        axes: What `canvas` returned.
        finding: One sentence on what the picture shows. It is the title and the alt text.
    """
    from IPython.display import publish_display_data

    figure = _canvas.finish(axes, finding)
    _canvas.freeze_layout(figure)
    data = bundle(figure, finding, source(figure, Writer(figure), small=True))
    publish_display_data(data, metadata("picture", data, finding))
