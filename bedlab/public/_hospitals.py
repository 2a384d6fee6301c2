"""From a list of hospitals to a case's facilities, with each bed counted once."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from bedlab._arguments import as_list, listed, quote
from bedlab._arrays import Flags, Floats, Positions
from bedlab._tables import limits
from bedlab._tables.numbers import reject_non_numbers
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import (
    UNUSABLE,
    as_text,
    is_called_total,
    matching,
    mentions_total,
    texts,
    words,
)
from bedlab.public._counts import read_counts
from bedlab.public._rows import (
    QuestionError,
    call,
    combined,
    group_numbers,
    holds_times,
    no_such_row,
    only,
    rows_called,
    shares,
)

# As one building is named, and a region is not.
_SITE = re.compile(
    r"\b(hospital|hosp|hopital|ospedale|cent(er|re|ro)|clini(c|ca|que)|infirmary|dispensary"
    r"|\w*krankenhaus|\w*klinik(um)?)\b"
)


def hospital_beds(
    table: pd.DataFrame,
    source: Source,
    *,
    name: str,
    beds: str,
    city: str | None,
    add_up: bool,
    totals: Collection[str] | None,
) -> pd.DataFrame:
    """A row for each hospital, by a name of its own, with its `beds` and perhaps its `city`."""
    if len(table) > 5 * limits.SITES:
        raise source.error(
            f"has {len(table):,} rows, and a case holds at most {limits.SITES:,} facilities. "
            f"Choose a region with {source.argument('keep()')}."
        )
    counts, missing, _ = read_counts(table[beds], source)
    reject_non_numbers(table[beds], np.isnan(counts) & ~missing, source)
    source.stop_if_faults(3)
    labels = table.drop(columns=beds)
    if totals is None:
        is_total = _named_as_totals(labels, name, add_up)
    else:
        is_total = _declared_totals(labels, name, totals, source)
    own_total = _own_total(counts[is_total], counts[~is_total])
    why = f"are totals: {listed(dict.fromkeys(texts(table[name])[is_total]), 12)}"
    table, counts = only(labels, ~is_total, why, source), counts[~is_total]
    lost = listed(texts(table[name])[~(counts > 0)])
    why = f"have no count in {beds} (blank, 0 or a code): {lost}"
    table, counts = only(table, counts > 0, why, source), counts[counts > 0]

    hospital = group_numbers(table[name])
    hospital = combined(hospital, group_numbers(table[city]) if city else 0 * hospital)
    _check_repeats(table, hospital, name, add_up, source)
    if totals is None:
        _ask_about_totals(table, counts, name, own_total, source)
    unnamed = matching(table[name], lambda text: not text or UNUSABLE.fullmatch(text))
    mend = f"Name the hospital, or leave the row out with {source.argument('drop()')}."
    source.reject(table[name], unnamed, f"has no name. {mend}")
    source.stop_if_faults(3)
    if add_up:
        source.note(f"added up {len(table):,} rows into {hospital.max() + 1:,} hospitals.")
        table = table[~pd.Index(hospital).duplicated()]
        counts = np.bincount(hospital, counts).astype(float)
    found = pd.DataFrame({"beds": counts}, _distinct_names(table, name, city, source))
    source.note(f"has {len(found):,} hospitals. The largest: {shares(found['beds'], 5)}.")
    return found.assign(city=texts(table[city])) if city else found


def _named_as_totals(labels: pd.DataFrame, name: str, add_up: bool) -> Flags:
    """Rows such as "Total". Among the wards of one hospital, also a row such as "All"."""
    is_total = matching(labels[name], is_called_total)
    unnamed = ~matching(labels[name], bool)
    if add_up or unnamed.any():
        says_so = np.any([matching(cells, is_called_total) for _, cells in labels.items()], axis=0)
        hospital = group_numbers(labels[name])
        has_other_rows = np.isin(hospital, hospital[~says_so])
        is_total |= says_so & (unnamed | (has_other_rows & add_up))
    return is_total & ~is_total.all()


def _declared_totals(
    labels: pd.DataFrame, name: str, totals: Collection[str], source: Source
) -> Flags:
    """Each of the `totals` is looked for among the names, and then in the other columns."""
    columns = [labels[name], *(cells for _, cells in labels.items())]
    is_total = np.zeros(len(labels), bool)
    for total in map(as_text, as_list(totals)):
        found = [rows for cells in columns if (rows := rows_called(cells, total)).any()]
        if not found:
            raise no_such_row(total, labels[name], source)
        is_total |= found[0]
    return is_total


def _own_total(totals: Floats, others: Floats) -> float | None:
    """The beds in all according to the file itself: its grand total, or its subtotals' sum."""
    largest, all_of_them = np.nanmax(totals, initial=0), np.nansum(totals)
    if not largest:
        return None
    return float(min(largest, all_of_them, key=lambda total: abs(total - np.nansum(others))))


def _check_repeats(
    table: pd.DataFrame, hospital: Positions, name: str, add_up: bool, source: Source
) -> None:
    """Rows with one name in one town, told apart by a year or a ward, are one hospital."""
    repeated = np.bincount(hospital)[hospital] > 1
    if not repeated.any():
        return
    is_common, first = repeated.mean() >= 0.5, hospital == hospital[repeated.argmax()]
    repeats = f"{quote(texts(table[name])[first][0])} is in rows {listed(table.index[first])}"
    hospitals_repeated = len(set(hospital[repeated]))
    telling = [
        cells
        for _, cells in table.items()
        if len(set(combined(hospital, group_numbers(cells))[repeated])) >= 1.5 * hospitals_repeated
    ]
    for cells in filter(holds_times, telling):
        sizes = pd.Series(texts(cells)).value_counts()
        # A year of opening is a hospital's own. A year of the survey is shared with the others.
        if is_common or 2 * sizes.max() > hospital.max() + 1:
            latest = max(sizes.index[sizes >= 0.8 * sizes.max()])  # the newest may be incomplete
            keep_latest = call("keep", cells.name, latest, source)
            raise source.error(
                f"{repeats}, and the column {quote(cells.name)} tells them apart. They are one "
                f"hospital at different times. Choose one: {keep_latest}."
            )
    if is_common and not add_up and telling:
        cells = min(telling, key=lambda cells: cells.nunique())
        raise source.error(
            f"{repeats}, and the column {quote(cells.name)} tells them apart "
            f"({listed(texts(cells)[first])}). If that is a place, give it as "
            f"{source.argument('city=')}. If the rows count different beds of one hospital, sum "
            f"them with {source.argument('add_up=True')}. Otherwise choose one kind of row with "
            f"{source.argument('keep()')}."
        )


def _ask_about_totals(
    table: pd.DataFrame, beds: Floats, name: str, own_total: float | None, source: Source
) -> None:
    """Stop if a row may be a total. Small numbers add up by chance, so none is dropped for it."""
    if own_total and abs(beds.sum() / own_total - 1) <= 0.01:
        return  # the file's own total vouches for the other rows
    suspects = _possible_totals(table, beds, name)
    problem = "may be a total of other rows, whose beds would then count twice"
    if own_total and beds.sum() > 1.03 * own_total:
        problem += f". The rows come to {beds.sum() / own_total:.0%} of the file's own total"
        suspects |= beds >= np.sort(beds)[-5:][0]
    if suspects.any():
        names = pd.Series(beds, texts(table[name]))[suspects].sort_values(ascending=False)
        rows = [f"{quote(suspect)} ({count:,.0f} beds)" for suspect, count in names.items()]
        raise QuestionError(
            f"{source.label}: {listed(rows, 12)} {problem}. Say which rows are totals with "
            + source.argument("totals=", "totals=[...]: all of them, or [] if there are none")
            + ".",
            name,
            dict.fromkeys(names.index),
        )


def _possible_totals(table: pd.DataFrame, beds: Floats, name: str) -> Flags:
    names = texts(table[name])
    suspects = np.zeros(len(beds), bool)
    if len(beds) < 3:
        return suspects
    is_site = matching(table[name], lambda text: _SITE.search(words(text)))
    # Columns that put the rows into groups, such as regions.
    groupings = [texts(cells) for _, cells in table.items() if 2 * cells.nunique() <= len(beds) + 1]

    top = int(beds.argmax())
    rest = beds.sum() / beds[top] - 1  # as a multiple of the largest row
    is_alone = (beds == beds[top]).sum() == 1
    has_layers = len(beds) > 5 and is_alone and abs(rest / np.clip(round(rest), 2, 4) - 1) < 0.001
    suspects[top] = abs(rest - 1) <= (0.001 if is_site[top] else 0.02) or has_layers
    if not is_site[top] and is_alone:
        lacks_a_label = any(not labels[top] and (labels != "").mean() > 0.5 for labels in groupings)
        outweighs_many = rest < 1 and len(beds) > 5
        suspects[top] |= mentions_total(names[top]) or lacks_a_label or outweighs_many

    for labels in groupings:
        group = pd.Series(beds).groupby(labels)
        is_largest = (beds == group.transform("max")) & (group.transform("size") > 2)
        is_sum = is_largest & np.isclose(2 * beds, group.transform("sum"))
        if is_sum.sum() > 1 and 2 * is_sum.sum() > is_largest.sum():
            suspects |= is_sum.to_numpy()
        # A region's own row is named for it.
        if not np.array_equal(labels, names) and (named := is_largest & (labels == names)).any():
            suspects |= (labels == names) & ~is_site & (named & ~is_site).any()
            suspects[top] |= suspects.any() and not is_site[top]
    rows = np.arange(len(beds))
    for among in (rows, rows[rows != top]):  # the largest may be a grand total
        for order in (among, among[::-1]):  # a subtotal may stand above its rows or below them
            suspects[order] |= _heads_of_runs(beds[order]) | _block_of_subtotals(beds[order])
    return suspects


def _heads_of_runs(beds: Floats) -> Flags:
    """Rows that are each the sum of the rows just after them, if such runs make up the list."""
    reach, heads = np.cumsum(beds), np.zeros(len(beds), bool)
    row = runs_of_several = 0
    while row < len(beds):
        end = np.searchsorted(reach, reach[row] + beds[row] * (1 - 1e-9))
        if end < len(beds) and np.isclose(reach[end] - reach[row], beds[row]):
            heads[row] = True
            runs_of_several += end > row + 1
            row = int(end)
        row += 1
    return heads & (runs_of_several > 1 and 2 * beds[heads].sum() >= 0.95 * reach[-1])


def _block_of_subtotals(beds: Floats) -> Flags:
    """The first rows, if each is the sum of a run of the others, and together of all of them."""
    reach = np.cumsum(beds).round(6)
    size = int(np.searchsorted(reach, reach[-1] / 2)) + 1
    runs_fit = np.isin((reach[:size] + reach[size - 1]).round(6), reach).all()
    is_block = 1 < size < len(beds) / 2 and np.isclose(2 * reach[size - 1], reach[-1]) and runs_fit
    return (np.arange(len(beds)) < size) & is_block


def _distinct_names(
    table: pd.DataFrame, name: str, city: str | None, source: Source
) -> "pd.Index[str]":
    """Hospitals that share a name get their city after it, and then their row number."""
    names = pd.Series(texts(table[name]))
    extras: dict[str, Cells] = {"city": pd.Series(texts(table[city]))} if city else {}
    extras["row number"] = pd.Series([f"row {number}" for number in table.index])
    for what, extra in extras.items():
        twins = names.str.casefold().duplicated(keep=False) & (extra != "")
        if twins.any():
            source.note(
                f"added the {what} to {twins.sum():,} repeated names, and counted each as a "
                f"hospital: {listed(names[twins].unique(), 3)}."
            )
            names = names.mask(twins, names + " (" + extra + ")")
    return pd.Index(list(map(str, names)), name="name")
