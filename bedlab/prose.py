"""Sentences and tables whose numbers are computed, for the lessons."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import pandas as pd
from IPython.display import publish_display_data
from pandas.api.types import is_bool, is_number, is_numeric_dtype

from bedlab._currency import in_currency, use_currency
from bedlab._words import money, period_name

__all__ = ["claim", "money", "say", "table", "use_currency"]

Format = str | Callable[[Any], str]
# A fenced block, an escaped backtick, a span of code, backticks that open nothing, or a sign.
_CODE_OR_SIGN = re.compile(
    r"^```\w*\n[\s\S]*?```|\\[\\`]|(`+)(?!`)[^\n]*?(?<!`)\1(?!`)|`+|[<$]", re.MULTILINE
)


def _marked(text: str) -> str:
    """Markdown in which `<` and `$` are plain characters, as they already are in code."""
    dollar = '<span class="tex2jax_ignore">&#36;</span>'
    return _CODE_OR_SIGN.sub(lambda at: {"<": "&lt;", "$": dollar}.get(at[0], at[0]), text)


def say(text: str) -> None:
    """Show `text` as Markdown, in which a dollar sign is money and not the start of mathematics."""
    text = in_currency(inspect.cleandoc(text))
    publish_display_data({"text/markdown": _marked(text), "text/plain": text})


def claim(holds: object, words: str) -> None:
    """Show a quiet notice if something that the text says is not true of your numbers.

    Args:
        holds: Whether it is true. If it is, nothing is shown.
        words: What the text says, such as "the plan opens no field site".
    """
    if not holds:
        text = in_currency(
            f"The text was written for other numbers. With yours it no longer holds that {words}."
        )
        look = "border-left:3px solid #E69F00;padding:0.2em 0.7em;font-style:italic"
        html = f'<p class="bedlab-notice tex2jax_ignore" style="{look}">{escape(text)}</p>'
        publish_display_data({"text/html": html, "text/plain": text})


def markdown_html(markdown: str) -> str:
    import mistune

    return str(mistune.html(markdown)).strip()


def as_html(text: str) -> str:
    """What `say` would show, for a place where Markdown is not read."""
    return markdown_html(_marked(in_currency(inspect.cleandoc(text))))


def _label(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return period_name(value)
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def table(
    frame: "pd.DataFrame | pd.Series[Any]", formats: Format | Mapping[Any, Format] = "{:,.0f}"
) -> None:
    """Show a whole table.

    Args:
        frame: The table, or a Series as a table of one column.
        formats: Like "{:.1%}" or `money`: one for all, or a dict with one for each column.
    """
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("" if frame.name is None else frame.name)

    def write(value: Any, column: Any) -> str:
        form = formats.get(column, "{:,.0f}") if isinstance(formats, Mapping) else formats
        if not is_number(value) or is_bool(value):
            return _label(value)
        if value != value:
            return ""
        value = float(f"{float(str(value)):.13g}")
        if abs(value) <= 1e-11 * largest[column]:  # a solver's crumb, whatever the unit
            value = 0.0
        text = form.format(value) if isinstance(form, str) else form(value)
        return text.lstrip("-−") if value < 0 and not re.search("[1-9]|inf", text) else text

    sizes = frame.apply(pd.to_numeric, errors="coerce").astype(float).abs()
    largest = sizes[sizes < math.inf].max()
    cells = [[write(value, column) for value in frame[column]] for column in frame]
    text = pd.DataFrame(cells, frame.columns, frame.index).T
    numbered = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    labels = pd.DataFrame() if numbered else frame.index.to_frame(index=False)
    head = [] if numbered else [name or "" for name in frame.index.names]
    body = [map(_label, labels[level]) for level in labels]
    sides = ["left"] * len(head) + [
        "right" if is_numeric_dtype(kind) else "left" for kind in frame.dtypes
    ]

    def line(tag: str, values: Any) -> str:
        each = zip(sides, values, strict=True)
        style = "padding:0.3em 0.6em;text-align"
        row = (f'<{tag} style="{style}:{side}">{escape(str(v))}</{tag}>' for side, v in each)
        return f"<tr>{''.join(row)}</tr>"

    rows = "".join(line("td", values) for values in zip(*body, *cells, strict=True))
    html = (
        '<table class="dataframe tex2jax_ignore mathjax_ignore" style="margin:0.6em 0">'
        f"<thead>{line('th', [*head, *frame.columns])}</thead><tbody>{rows}</tbody></table>"
    )
    publish_display_data({"text/html": html, "text/plain": text.to_string(index=not numbered)})
