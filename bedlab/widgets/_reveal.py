"""The answer to a Predict question, hidden until it is asked for."""

import io
import re
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from html import escape
from typing import Any, TypeAlias

import ipywidgets as ipw
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display, publish_display_data
from IPython.utils.capture import capture_output

from bedlab._arguments import require_choice
from bedlab._currency import in_currency
from bedlab._words import fold
from bedlab.errors import InputError
from bedlab.figures._output import Bundle, metadata
from bedlab.prose import as_html, markdown_html, say
from bedlab.widgets._explorer import Explorer, prose
from bedlab.widgets._record import SHOWN, WIDGET, Recorded, joined, walk

_LABEL = "Show the answer"
Part: TypeAlias = str | Callable[[], object] | ipw.Widget
Piece: TypeAlias = Bundle | ipw.Widget


class _Printed(io.StringIO):
    """Printed text becomes an output, which keeps its place among the others."""

    def write(self, text: str) -> int:
        publish_display_data({"text/plain": text}, {"printed": True})
        return len(text)


def _as_html(data: Bundle) -> Bundle:
    text = data.get("text/plain", "")
    if "text/html" in data:
        html = data["text/html"]
    elif "text/markdown" in data:
        html = markdown_html(data["text/markdown"])
    elif "image/png" in data:
        html = f'<img src="data:image/png;base64,{data["image/png"]}" alt="{escape(text)}">'
    else:
        last_frames = re.sub(r"[^\n]*\r(?!\n)", "", text)  # of a progress bar
        html = f"<pre>{escape(last_frames)}</pre>"
    return data | {"text/html": html, "text/plain": text}


def _pieces(part: Part) -> list[Piece]:
    """What a part shows, in order."""
    if isinstance(part, ipw.Widget):
        return [part]
    if not isinstance(part, str) and not callable(part):
        raise InputError(
            f"reveal takes text, widgets and functions, but was given {type(part).__name__}. "
            "To hide a call such as table(...), write lambda: table(...)."
        )
    InteractiveShell.instance()  # outside a notebook there is none yet to capture from
    with capture_output(stdout=False, stderr=False) as captured, redirect_stdout(_Printed()):
        result = part if isinstance(part, str) else part()
        if isinstance(result, str):
            say(result)
        elif hasattr(result, "_repr_html_"):
            display(result)
    pieces: list[Any] = []
    printing = False
    for output in captured.outputs:
        printed = bool(output.metadata.get("printed"))
        if WIDGET in output.data:
            reference = f"IPY_MODEL_{output.data[WIDGET]['model_id']}"
            pieces.append(ipw.widget_serialization["from_json"](reference, None))
            SHOWN.pop(pieces[-1], None)
        elif printed and printing:
            pieces[-1]["text/plain"] += output.data["text/plain"]
        elif "bedlab-record" not in output.data.get("text/html", "")[:40]:
            pieces.append(dict(output.data))
        printing = printed
    if isinstance(result, ipw.Widget):
        pieces.append(result)
    return [_as_html(piece) if isinstance(piece, dict) else piece for piece in pieces]


def _folded(data: Bundle, label: str = _LABEL, opened: bool = False) -> Bundle:
    inside = f'<div class="tex2jax_ignore mathjax_ignore">{data["text/html"]}</div>'
    return data | {"text/html": fold("reveal", label, inside, opened)}


class Reveal(Recorded):
    kind = "reveal"

    def __init__(self, pieces: list[Piece]) -> None:
        self._pieces, self._untouched = pieces, ""
        live = [prose(p["text/html"]) if isinstance(p, dict) else p for p in pieces]
        # An exercise may send a learner to sliders that are still folded away.
        moves = any(isinstance(w, Explorer) for piece in live for w in walk(piece))
        self._label = f"{_LABEL}, with its sliders" if moves else _LABEL
        # The style sheet shows the answer once this is open, so that needs no kernel.
        button = ipw.HTML(f"<details><summary>{self._label}</summary></details>")
        answer = ipw.VBox(live).add_class("bedlab-answer")
        super().__init__([button.add_class("bedlab-ask"), answer])
        self.add_class("bedlab-reveal-live")

    def record(self, png: bool = True) -> Bundle:
        """It stays folded, unless the learner has moved something in it."""
        kept = [p for p in self._pieces if isinstance(p, dict | Recorded)]
        data = joined([p if isinstance(p, dict) else p.record(png) for p in kept])
        self._untouched = self._untouched or data["text/html"]
        return _folded(data, self._label, opened=data["text/html"] != self._untouched)


def reveal(*parts: Part) -> None:
    """Hide the parts until the learner asks for them, and then show them in order.

    A part is text for `say`, a function of no arguments that shows things, or a widget.
    """
    pieces = [piece for part in parts for piece in _pieces(part)]
    if any(isinstance(piece, ipw.Widget) for piece in pieces):
        display(Reveal(pieces))
    else:
        data = _folded(joined(pieces))
        publish_display_data(data, metadata("reveal", data, data["text/plain"]))


def predict(choices: Sequence[str], right: str) -> None:
    """Take a guess at a Predict question with one tap, and say how it fared.

    Args:
        choices: A few short answers, as plain text.
        right: The one that is true.
    """
    require_choice("choice", right, choices)
    verdicts = {True: "**Yes.**", False: f"**Not this time.** The answer is: {right}."}
    taps = "".join(
        fold("choice", in_currency(each), as_html(verdicts[each == right])) for each in choices
    )
    html = f'<div class="bedlab-predict tex2jax_ignore mathjax_ignore">{taps}</div>'
    text = in_currency(f"Your guess: {' / '.join(choices)}")
    publish_display_data({"text/html": html, "text/plain": text}, {"bedlab": {"kind": "predict"}})
