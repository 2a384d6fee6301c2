"""A Jupyter server's check on who is asking, which no user's configuration can switch off."""

import secrets
from typing import Any

from jupyter_server.auth.identity import PasswordIdentityProvider
from traitlets import validate


class AlwaysToken(PasswordIdentityProvider):
    """Jupyter's own check, but an empty token gives way to a new random one.

    A token on the command line would also win over the configuration, but every user of the
    computer could read it there.
    """

    def _new_token(self) -> str:
        self.token_generated = True  # so that Jupyter prints it in the server's address
        return secrets.token_hex(24)

    @validate("token")
    def _replace_empty_token(self, proposal: Any) -> str:
        return str(proposal.value) or self._new_token()

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.token = self.token or self._new_token()  # a password alone leaves it empty
