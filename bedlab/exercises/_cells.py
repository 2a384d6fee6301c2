"""Find an exercise in a notebook. Its cell calls `check` or `ask`, under a heading of its own."""

import hashlib
import re
from typing import Any, NamedTuple

_CALL = re.compile(r"""^(check|ask)\(\s*["']([^"'\n]+)["']\s*(?:,\s*(\w+)\s*\))?""", re.MULTILINE)
HEADING = re.compile(r"^### Exercise\b[^:\n]*:", re.MULTILINE)


class ExerciseCell(NamedTuple):
    name: str
    is_box: bool  # the answer is typed in a box, and not written as code
    answer: str  # the variable that is given to `check`, if it is one
    starter: str  # the code above the call


def exercise_in(cell: Any) -> ExerciseCell | None:
    """The exercise that a notebook's cell checks, if it checks one."""
    if cell["cell_type"] != "code" or not (call := _CALL.search(cell["source"])):
        return None
    return ExerciseCell(
        call[2], call[1] == "ask", call[3] or "", cell["source"][: call.start()].strip()
    )


def fingerprint(code: str) -> str:
    """By this, a saved verdict is known to be on the code that still stands in its cell."""
    return hashlib.sha256(code.strip().encode()).hexdigest()[:12]
