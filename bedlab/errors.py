"""The errors that a learner is meant to read."""

__all__ = ["BedlabError", "InputError", "SolveError"]


class BedlabError(Exception):
    """Something went wrong, and the message says what to do about it."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through the library's insides.
        return [f"{type(self).__name__}: {self}"]


class InputError(BedlabError, ValueError):
    """A file, table or argument cannot be used as it is."""


class SolveError(BedlabError, RuntimeError):
    """No plan was found: none exists, time ran out, or the solver is missing."""
