import json
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx
from support import CASES, ROOT, case_path

import bedlab
from bedlab._commands import doctor as _doctor
from bedlab._commands.cli import main

EXPECTED = pd.read_csv(CASES / "expected.csv", index_col="case")


def totals(capfd, *arguments):
    assert main(["solve", *map(str, arguments), "--json"]) == 0
    return json.loads(capfd.readouterr().out)


@pytest.mark.parametrize("name", EXPECTED.index)
def test_every_expected_total(name, capfd):
    ways = [("optimal", "--solver", "glpk"), *((policy,) for policy in EXPECTED)]
    ways += [("optimal", "--formulation", "pairwise", "--solver", s) for s in ("highs", "glpk")]
    for policy, *more in ways:
        found = totals(capfd, case_path(name), "--policy", policy, *more)
        assert found["total_cost"] == approx(EXPECTED.loc[name, policy], rel=1e-6)
        parts = found["care_cost"] + found["transfer_cost"] + found["rejection_cost"]
        assert parts == approx(found["total_cost"])


def test_solve_prints_one_object_and_loads_no_plotting_or_widgets():
    script = (
        "import sys; from bedlab._commands.cli import main;"
        "[main(['solve', 'toy', '--json', '--solver', s]) for s in ('highs', 'glpk')];"
        "assert not {'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    keys = {"total_cost", "care_cost", "transfer_cost", "rejection_cost", "transfers", "rejected"}
    assert [set(json.loads(line)) for line in done.stdout.splitlines()] == [keys, keys]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "nowhere"], "There is no case at nowhere"),
        (["solve", str(ROOT / "data/toy/demand.csv")], "Give its folder"),
        (["solve", str(ROOT / "README.md")], "is not a workbook"),
        (["solve", str(ROOT / "docs")], "has no file 'case.toml'"),
        (["solve", str(CASES / "every-feature"), "--formulation", "hub"], "costs by pair"),
        (["solve", "toy", "--out", "plan.csv"], "ends in .xlsx"),
        (["solve", "toy", "--time-limit", "0"], "above 0"),
        (["report", "toy", "--out", "report.pdf"], "ends in .html"),
        (["init", str(ROOT / "README.md")], "cannot be written"),
    ],
)
def test_bad_input_exits_2(arguments, words, capfd):
    assert main(arguments) == 2
    out, err = capfd.readouterr()
    assert out == "" and words in err


def test_init_never_overwrites(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    mine, lost = tmp_path / "data/toy/case.toml", tmp_path / "data/nova/demand.csv"
    mine.write_text("my work")
    lost.unlink()
    assert main(["init", str(tmp_path)]) == 0
    assert mine.read_text() == "my work" and lost.exists()


def test_doctor(capfd, monkeypatch):
    assert main(["doctor"]) == 0
    assert capfd.readouterr().out.count("solved a tiny model") == 2
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    assert main(["doctor"]) == 0
    assert "conda install" in capfd.readouterr().out
    monkeypatch.setattr(_doctor, "solve", lambda *_, **__: bedlab.solve(bedlab.load_case("toy")))
    assert main(["doctor"]) == 1


def test_solve_warns_once_of_a_price_that_empties_beds(capfd):
    for flags in ([], ["--json"]):
        assert main(["solve", "nova", *flags]) == 0
        out, err = capfd.readouterr()
        assert "mild" in err and "$10,000" in err and "$10,000" not in out
    assert json.loads(out)["rejected"]["mild"] > 0
    assert main(["solve", str(CASES / "nova-costly-rejection")]) == 0
    assert capfd.readouterr().err == ""


def test_a_template_of_a_named_case_is_that_case_and_is_never_overwritten(tmp_path, capfd):
    path = tmp_path / "mine.xlsx"
    assert main(["template", str(path), "--case", "nova"]) == 0
    assert main(["template", str(path), "--case", "toy"]) == 2
    capfd.readouterr()
    assert totals(capfd, path)["total_cost"] == approx(EXPECTED.loc["nova", "optimal"])
    assert main(["solve", "toy", "--out", str(path)]) == 2
    assert bedlab.load_case(path) == bedlab.load_case("nova")
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    explained = set(sheets["guide"]["column or setting"])
    settings = {name for name in sheets["settings"]["name"] if "." not in name}
    assert explained >= settings | set(sheets["facilities"].columns)
