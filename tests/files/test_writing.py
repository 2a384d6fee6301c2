import re
import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import ROOT, load, random_case

import bedlab
from bedlab._checks.columns import is_plain_text
from bedlab._words import tidy

AWKWARD = ["=1+1", "@SUM(A1)", "-x", "'=y", "<script>alert(1)</script>", "$5 a$b", "_low", "#N/A"]
AWKWARD += ["Total", "007", "a;b;c;d", 'say "no", twice', "NA", "name", "id", "Source: x", "x]"]
names = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=12).map(tidy)).filter(
    lambda name: name and is_plain_text(name)
)


def renamed(case, sites, severities):
    site = dict(zip(case.facilities.index, sites, strict=False))
    severity = dict(zip(case.severities, severities, strict=False))
    routes = case.transfer_costs
    if routes is not None:
        routes[["from", "to"]] = routes[["from", "to"]].map(site.get)
    return case.replace(
        totals=[],
        facilities=case.facilities.rename(index=site),
        demand=case.demand.rename(columns=severity),
        rejection_cost={severity[name]: cost for name, cost in case.rejection_cost.items()},
        costs=None if case.costs is None else case.costs.rename(columns=site),
        transfer_costs=routes,
    )


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(
    seed=st.integers(0, 10**6),
    words=st.lists(names, min_size=10, max_size=10, unique_by=str.casefold),
    form=st.sampled_from(["folder", "book.xlsx"]),
    dated=st.booleans(),
)
def test_a_saved_case_loads_again_with_nothing_lost(seed, words, form, dated):
    case = renamed(random_case(seed), words[:6], words[6:9]).replace(name=words[9])
    assert list(case.facilities.index) == words[: len(random_case(seed).facilities)]
    if dated:
        days = pd.date_range("2022-01-01", periods=len(case.periods), freq="7D", name="week")
        case = case.replace(
            facilities=case.facilities.assign(
                city=words[0], owner=words[1], beds=100.125, cost=1.234
            ),
            demand=case.demand.set_axis(days),
            costs=None if case.costs is None else case.costs.set_axis(days),
            tents=None,
        )
        if "discharge_rate" not in case.facilities:
            case = case.replace(stay_days=9.125)
    with tempfile.TemporaryDirectory() as folder:
        bedlab.save_case(case, Path(folder, form))
        assert bedlab.load_case(Path(folder, form)) == case


@pytest.mark.parametrize("name", ["every-feature", "every-feature.xlsx"])
def test_format_1_as_it_was_released_still_opens(name):
    assert bedlab.load_case(ROOT / "tests/stored/format-1" / name) == load("every-feature")


def test_saving_over_a_case_leaves_none_of_the_old_one(tmp_path):
    bedlab.save_case(load("every-feature"), tmp_path)
    (tmp_path / "costs.csv").rename(tmp_path / "Costs.CSV")
    (tmp_path / "notes.txt").write_text("mine")
    bedlab.save_case(load("toy"), tmp_path)
    bedlab.save_plan(bedlab.solve(load("toy")), tmp_path)
    assert bedlab.load_case(tmp_path) == load("toy")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_every_table_of_a_plan_is_written(tmp_path):
    plan = bedlab.solve(load("every-feature"))
    bedlab.save_plan(plan, tmp_path / "plan.xlsx")
    bedlab.save_plan(plan, tmp_path / "plan")
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="openpyxl")
    tables = {n for n in dir(plan) if isinstance(getattr(plan, n), pd.DataFrame)}
    assert set(sheets) == tables | {"summary"}
    for name in tables:
        pd.testing.assert_frame_equal(sheets[name], pd.read_csv(tmp_path / f"plan/{name}.csv"))
    assert sheets["occupied"].set_index("week").to_numpy() == approx(plan.occupied.to_numpy())


def test_names_stay_text_everywhere(tmp_path):
    case = renamed(load("toy"), [*AWKWARD[:2], AWKWARD[4], AWKWARD[2]], [r"$\bad{$", "=cmd"])
    plan = bedlab.solve(case.replace(name="<b>ours</b>"))
    for target in ("plan.xlsx", "plan"):
        bedlab.save_plan(plan, tmp_path / target)
    cells = [
        c for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for r in sheet for c in r
    ]
    assert {c.data_type for c in cells if c.value == "=1+1"} == {"s"}
    for path in (tmp_path / "plan").iterdir():
        assert not re.search(r'(^|,)"?[=@+-]', path.read_text(), re.MULTILINE)
    bedlab.write_report(plan, tmp_path / "r.html")
    for page in ((tmp_path / "r.html").read_text(), plan._repr_html_()):
        assert "<script" not in page and "<b>ours" not in page and "&lt;script&gt;" in page


@pytest.mark.parametrize(
    ("step", "after"), [("write_bytes", 0), ("write_bytes", 2), ("replace", 3)]
)
def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch, step, after):
    bedlab.save_case(load("every-feature"), tmp_path)
    before, real, calls = {p: p.read_bytes() for p in tmp_path.iterdir()}, getattr(Path, step), []

    def failing(*arguments):
        calls.append(1)
        if len(calls) == after + 1:
            raise OSError(28, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(Path, step, failing)
    with pytest.raises(bedlab.InputError, match="No space left"):
        bedlab.save_case(load("toy"), tmp_path)
    assert {p: p.read_bytes() for p in tmp_path.iterdir()} == before
