"""Start JupyterLab and the demo page. Both stay on loopback, behind a token."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from bedlab._commands.copies import copy_course, default_folder
from bedlab._commands.environment import KERNEL, jupyter_environment
from bedlab.course import read_course

_ALWAYS_TOKEN = "bedlab._commands.identity.AlwaysToken"


def _serve(arguments: list[str], folder: Path, port: int | None, no_browser: bool) -> int:
    if port is not None:
        arguments.append(f"--port={port}")
    if no_browser:
        arguments.append("--no-browser")
    sys.stdout.flush()  # what bedlab has to say comes before the server's log
    with jupyter_environment() as variables:
        # With -P, a learner's own random.py cannot take the place of Python's.
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", *arguments], cwd=folder, env=variables
        )
        # Ctrl-C reaches the server by itself. A request to stop must be passed on.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        return server.wait()


def lab(folder: Path | None, **options: Any) -> int:
    folder = folder or default_folder()
    print(copy_course(folder))
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # as in many containers
    return _serve(
        [
            "jupyterlab",
            "--ip=127.0.0.1",
            f"--ServerApp.identity_provider_class={_ALWAYS_TOKEN}",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url=/lab/tree/notebooks/{read_course(folder).lessons[0].file}.ipynb",
            *(["--allow-root"] if as_root else []),
        ],
        folder,
        **options,
    )


def demo(seed: int, **options: Any) -> int:
    import nbformat

    kernel = KERNEL | {"name": "python3"}
    cell = nbformat.v4.new_code_cell(f"from bedlab.widgets._demo import page\n\npage({seed})")
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
        nbformat.write(notebook, Path(folder, "bedlab.ipynb"))
        voila = ["voila", "bedlab.ipynb", "--Voila.ip=127.0.0.1", "--token", "--template=bedlab"]
        voila.append(f"--Voila.identity_provider_class={_ALWAYS_TOKEN}")
        # For a page that goes without saying so. One that is still open keeps its kernel.
        voila += [f"--MappingKernelManager.cull_{s}" for s in ("idle_timeout=60", "interval=15")]
        return _serve(voila, Path(folder), **options)
