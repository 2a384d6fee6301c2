"""What a release saved opens whole, and gives the results that it gave then.

The folder `b1388cf` was written by that release, and so was its `expected.json`.
"""

import json

import pytest
from pytest import approx
from support import ROOT

import bedlab

STORED = ROOT / "tests/stored/b1388cf"
EXPECTED = json.loads((STORED / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("suffix", ["", ".xlsx"])
@pytest.mark.parametrize("name", EXPECTED)
def test_a_stored_case_opens_whole_and_can_be_saved_again(name, suffix, tmp_path):
    case, then = bedlab.load_case(STORED / f"{name}{suffix}"), EXPECTED[name]
    assert (case.name, case.currency, case.about) == (then["name"], then["currency"], then["about"])
    assert list(case.facilities.index) == then["facilities"]
    assert case.facilities["beds"].tolist() == then["beds"]
    assert {column: case.facilities[column].tolist() for column in then["text"]} == then["text"]
    assert case.severities == then["severities"]
    assert [str(period)[:10] for period in case.periods] == then["periods"]
    assert case.demand.sum().tolist() == approx(then["demand"])
    assert bedlab.solve(case).total_cost == approx(then["total_cost"])
    assert bedlab.solve(case, "triage").total_cost == approx(then["triage_cost"])
    assert case.replace(facilities=case.facilities, demand=case.demand) == case

    bedlab.save_case(case, tmp_path / f"again{suffix}")
    assert bedlab.load_case(tmp_path / f"again{suffix}") == case


@pytest.mark.parametrize("suffix", ["", ".xlsx"])
def test_stored_notes_come_back(suffix):
    notes = bedlab.load_case(STORED / f"with-notes{suffix}").notes
    assert notes[:2] == (
        "A note of the user's own, with = and # in it.",
        "Assumed: 50% of those counted belong to this region.",
    )
    assert "example" in " ".join(bedlab.load_case(STORED / f"template{suffix}").notes)
