"""Nothing is replaced but bedlab's own output, as bedlab left it."""

import openpyxl
import pandas as pd
import pytest
from support import load, small

import bedlab
from bedlab._briefing import report
from bedlab._files import writing
from bedlab._files.own_output import seal

TARGETS = ["plan.xlsx", "plan", "briefing.html"]


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    page = "<body>\n<h2>In short</h2><p>{}</p>\n</body>"
    monkeypatch.setattr(report, "briefing", lambda plan: seal(page.format(plan.policy).encode()))


def save(policy, path):
    write = bedlab.write_report if path.suffix == ".html" else bedlab.save_plan
    write(bedlab.solve(load("toy"), policy), path)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_kept(folder, target):
    before = contents(folder)
    with pytest.raises(bedlab.InputError, match="exists already"):
        save("triage", folder / target)
    assert contents(folder) == before


@pytest.fixture
def earlier(tmp_path):
    for target in TARGETS:
        save("optimal", tmp_path / target)
    return tmp_path


def test_its_own_output_is_replaced_again_and_again(earlier):
    (earlier / "plan/mine.csv").write_text("mine")
    for policy in ("current", "triage"):
        for target in TARGETS:
            save(policy, earlier / target)
        assert policy in pd.read_excel(earlier / "plan.xlsx", engine="openpyxl")["value"].tolist()
        assert policy in pd.read_csv(earlier / "plan/summary.csv")["value"].tolist()
        assert policy in (earlier / "briefing.html").read_text()
        (earlier / "plan/borrowed.csv").unlink()
    assert (earlier / "plan/mine.csv").read_text() == "mine"


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: book.create_sheet("mine"),
        lambda book: book["summary"].append(["ask finance", 1]),
        lambda book: book["admitted"].cell(2, 2, 999),
        lambda book: book["occupied"].cell(3, 9, "check this"),
        lambda book: setattr(book["spending"]["B2"], "comment", openpyxl.comments.Comment("?", "")),
    ],
)
def test_an_edited_workbook_is_kept(earlier, edit):
    book = openpyxl.load_workbook(earlier / "plan.xlsx")
    edit(book)
    book.save(earlier / "plan.xlsx")
    assert_kept(earlier, "plan.xlsx")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("plan/summary.csv", b"total_cost", b"my_total"),
        ("plan/spending.csv", b"\n1,", b"\n1,7"),
        ("plan/occupied.csv", b"\n2,", b"\nremark,x\n2,"),
        ("briefing.html", b"</body>", b"<p>My advice</p></body>"),
        ("briefing.html", b"In short", b"For Friday"),
    ],
)
def test_an_edited_file_is_kept(earlier, name, old, new):
    path = earlier / name
    path.write_bytes(path.read_bytes().replace(old, new))
    assert_kept(earlier, name.split("/")[0])


@pytest.mark.parametrize("name", ["plan.xlsx", "plan/summary.csv", "plan/transfers.csv", "b.html"])
def test_a_users_file_is_kept_and_an_empty_one_is_not(tmp_path, name):
    (tmp_path / "plan").mkdir()
    (tmp_path / name).write_text("name,value\nmine,1\n")
    assert_kept(tmp_path, name.split("/")[0])
    (tmp_path / name).write_text("")
    save("triage", tmp_path / name.split("/")[0])
    assert (tmp_path / name).stat().st_size


def test_a_case_with_a_fault_in_it_is_kept(tmp_path):
    bedlab.save_case(load("toy"), tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    book["demand"]["B5"] = None
    book.save(tmp_path / "mine.xlsx")
    assert_kept(tmp_path, "mine.xlsx")


def test_what_is_too_large_for_a_workbook_is_sent_to_a_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_WORKBOOK_CELLS", 50)
    case = small({"A": ("hospital", 5, 1)}, {"all": [1] * 40}, {"all": 9})
    for write, what in ((bedlab.save_plan, bedlab.solve(case)), (bedlab.save_case, case)):
        with pytest.raises(bedlab.InputError, match="Save it to a folder"):
            write(what, tmp_path / "big.xlsx")
        write(what, tmp_path / "big")
    assert [path.name for path in tmp_path.iterdir()] == ["big"]


@pytest.mark.parametrize("name", ["costs.csv", "Demand.CSV", "case.toml"])
def test_saving_a_case_keeps_a_users_own_file(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(bedlab.InputError, match="exists already"):
        bedlab.save_case(load("toy"), tmp_path)
    assert contents(tmp_path) == {tmp_path / name: b"mine"}


@pytest.mark.parametrize("name", ["demand.csv", "costs.csv", "case.toml"])
def test_an_edited_case_is_kept(tmp_path, name):
    bedlab.save_case(load("every-feature"), tmp_path)
    with (tmp_path / name).open("a") as file:
        file.write("# mine\n")
    before = contents(tmp_path)
    with pytest.raises(bedlab.InputError, match="exists already"):
        bedlab.save_case(load("toy"), tmp_path)
    assert contents(tmp_path) == before


def test_a_case_and_a_plan_do_not_replace_each_other(earlier):
    with pytest.raises(bedlab.InputError, match="not a case"):
        bedlab.save_case(load("toy"), earlier / "plan.xlsx")
    for _ in range(2):
        bedlab.save_case(load("toy"), earlier / "case.xlsx")
    assert_kept(earlier, "case.xlsx")


def test_a_plan_without_its_fingerprints_is_kept(earlier):
    summary = earlier / "plan/summary.csv"
    summary.write_bytes(summary.read_bytes().partition(b"fingerprints")[0])
    assert_kept(earlier, "plan")


def test_a_read_only_file_is_kept(earlier):
    (earlier / "plan.xlsx").chmod(0o444)
    before = contents(earlier)
    with pytest.raises(bedlab.InputError, match="read-only"):
        save("triage", earlier / "plan.xlsx")
    assert contents(earlier) == before
