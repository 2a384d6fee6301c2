"""A box for an exercise's answer."""

from collections.abc import Callable
from functools import cache
from html import escape

import ipywidgets as ipw

from bedlab.figures._output import Bundle
from bedlab.prose import as_html
from bedlab.widgets._explorer import WIDE, prose, row
from bedlab.widgets._record import Recorded, changed


class AnswerBox(Recorded):
    """`takes` names the unit. `judge` turns what was typed into text for `say`. `helps` is HTML."""

    kind = "ask"

    def __init__(self, name: str, takes: str, judge: Callable[[str], str], helps: str) -> None:
        self._name, self._judge, self._judged = name, cache(judge), ""
        self._helps = helps
        # Enter, or leaving the box, sends the whole answer, so no half-typed one is judged.
        self.answer = ipw.Text(description="Your answer", continuous_update=False)
        self.answer.layout.max_width = "98%"
        self.answer.style.description_width = "initial"
        self.answer.observe(self._check, "value")
        self.check = ipw.Button(description="Check", button_style="primary", layout=WIDE)
        self.check.on_click(self._check)
        self.verdict = prose('<div role="status"></div>')
        entry = row(self.answer, ipw.Label(f"({takes})"), self.check)
        super().__init__([entry, self.verdict, prose(helps)])
        self.add_class(f"bedlab-exercise-{name}")

    def _check(self, _: object) -> None:
        self._judged = as_html(self._judge(self.answer.value))
        self.verdict.value = f'<div role="status">{self._judged}</div>'
        changed()

    def record(self, png: bool = True) -> Bundle:
        typed = self.answer.value.strip()
        text = f"Your answer: {typed}" if typed else "Run the lesson to get a box for your answer."
        return {
            "text/html": '<div class="bedlab-box tex2jax_ignore mathjax_ignore" '
            f'title="Exercise {self._name}"><p>{escape(text)}</p>'
            f"{self._judged}{self._helps}</div>",
            "text/plain": text,
        }
