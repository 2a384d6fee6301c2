"""The environment in which Jupyter is started, whatever the user's own Jupyter looks like."""

import json
import os
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jupyter_core import paths

from bedlab._files.writing import write_files

KERNEL = {"display_name": "Python 3 (bedlab)", "language": "python"}
# A learner's own random.py must not hide Python's, so the current folder is taken off the path.
# IPython puts it back after the standard library, and `import my_helpers` works. With -P it won't.
_START = """import sys
sys.path = [folder for folder in sys.path if folder]
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()"""
_LAUNCH = [sys.executable, "-c", _START, "-f", "{connection_file}"]
_HOMES = {
    "JUPYTER_CONFIG_DIR": paths.jupyter_config_dir,
    "JUPYTER_DATA_DIR": paths.jupyter_data_dir,
    "JUPYTER_RUNTIME_DIR": paths.jupyter_runtime_dir,
}


def _can_write(folder: str) -> bool:
    try:
        os.makedirs(folder, mode=0o700, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@contextmanager
def jupyter_environment() -> Iterator[dict[str, str]]:
    """Variables under which lessons run on this Python. Nothing of the user's is changed."""
    with tempfile.TemporaryDirectory(prefix="bedlab-", ignore_cleanup_errors=True) as ours:
        kernel = json.dumps(KERNEL | {"argv": _LAUNCH})
        write_files({Path(ours, "kernels/python3/kernel.json"): kernel.encode()})
        variables = dict(os.environ)
        # As if the environment were activated: Pyomo and `!pip` look for programs on the PATH.
        variables["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
        # These come before the user's own folders, where an old python3 kernel may be waiting.
        for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
            first = [ours, str(Path(__file__).with_name("jupyter")), variables.get(name, "")]
            variables[name] = os.pathsep.join(filter(None, first))
        if locked := [name for name, home in _HOMES.items() if not _can_write(home())]:
            print(
                f"{_HOMES[locked[0]]()} cannot be written, so Jupyter's own settings will "
                "not be kept. Your lessons are saved as usual.",
                flush=True,
            )
            for name in (*locked, "IPYTHONDIR", "MPLCONFIGDIR"):
                variables[name] = tempfile.mkdtemp(dir=ours)
        yield variables
