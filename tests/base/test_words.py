import re

import pandas as pd

from bedlab import prose
from bedlab._words import money


def test_money():
    amounts = (1_141_265_920, 525e6, 999_800_000, 16_359, 0.5, -2.5e6, 0)
    expected = ["$1.14 bn", "$525 m", "$1.00 bn", "$16,359", "$0.50", "−$2.50 m", "$0"]
    assert [money(amount) for amount in amounts] == expected


def test_money_is_true_in_trillions_and_in_rupiah():
    amounts = (0.00114126, 1.6359e-8, -0.004, 0.125, 0.07, 0.9999, -0.0)
    expected = ["$0.00114", "$0.0000000164", "−$0.004", "$0.125", "$0.07", "$1", "$0"]
    assert [money(amount) for amount in amounts] == expected
    assert money(1.826e13, "Rp") == "Rp 18.3 tn"


def test_a_table_drops_a_solvers_crumbs_but_not_small_prices(monkeypatch):
    shown = []
    monkeypatch.setattr(prose, "publish_display_data", shown.append)
    frame = pd.DataFrame({"big": [5e8, -1e-9], "small": [2e-8, 3e-9], "beds": [-1e-9, -0.2]})
    prose.table(frame, {"big": money, "small": money})
    cells = re.findall(r">([^<>]+)</td>", shown[0]["text/html"])
    assert cells == ["$500 m", "$0.00000002", "0", "$0", "$0.000000003", "0"]


def test_a_table_keeps_the_order_of_levels_that_are_named_by_numbers(monkeypatch):
    shown = []
    monkeypatch.setattr(prose, "publish_display_data", shown.append)
    index = pd.MultiIndex.from_tuples([("north", "mild")], names=[1, 0])
    prose.table(pd.DataFrame({"beds": [5]}, index))
    assert re.findall(r">([^<>]+)</td>", shown[0]["text/html"]) == ["north", "mild", "5"]
