"""A user's own Jupyter and nbgrader settings cannot make a bedlab command unsafe."""

import os
import subprocess
import sys

import nbformat
import pytest
from support import refuses_strangers

from bedlab._commands.cli import main
from tools.servers import served

NO_TOKEN = [
    "c.IdentityProvider.token = c.Voila.token = ''",
    "c.ServerApp.token = c.ServerApp.password = ''",
]


@pytest.mark.parametrize("setting", NO_TOKEN)
@pytest.mark.parametrize(("command", "path"), [("lab", "/api/contents"), ("demo", "/")])
def test_a_server_has_a_token_whatever_the_user_has_set(tmp_path, command, path, setting):
    (tmp_path / "config").mkdir()
    for name in ("jupyter_server_config.py", "voila.py"):
        (tmp_path / "config" / name).write_text(setting)
    with served([command], tmp_path) as address:
        assert len(address.partition("token=")[2]) >= 32
        assert refuses_strangers("/".join(address.split("/")[:3]) + path)


@pytest.mark.marking
def test_marking_leaves_the_teachers_other_course_and_edited_marks_alone(tmp_path, monkeypatch):
    other, homework = tmp_path / "statistics", tmp_path / "homework"
    (other / "source/exam").mkdir(parents=True)
    nbformat.write(nbformat.v4.new_notebook(), other / "source/exam/exam.ipynb")
    settings = f"c.CourseDirectory.root = {str(other)!r}\n"
    (tmp_path / "nbgrader_config.py").write_text(settings)
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path))
    before = set(other.rglob("*"))
    assert main(["assign", str(homework), "s01", "--seed", "1"]) == 0
    assert [main(["mark", str(homework)]) for _ in range(2)] == [0, 0]
    assert set(other.rglob("*")) == before

    (homework / "marks.csv").write_text("s01,policy,7,marked by hand")
    assert main(["mark", str(homework)]) == 2
    assert "by hand" in (homework / "marks.csv").read_text()


def test_doctor_passes_in_a_folder_that_the_code_page_cannot_spell(tmp_path):
    (environment := tmp_path / "Łukasz").symlink_to(sys.prefix)
    command = [environment / "bin/python", "-m", "bedlab", "doctor"]
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert b"kernel: ok" in subprocess.run(command, env=variables, capture_output=True).stdout
