"""Work out `data/winter/` and the tables of `nova-observed` and `nova-icu` from the public files.

    python tools/winter_tables.py FOLDER

FOLDER holds the files that `data/winter.md` lists. They are never committed.
"""

import sys
from pathlib import Path

import pandas as pd

DATA = Path(__file__).resolve().parents[1] / "data"
WEEKS = pd.date_range("2021-10-02", "2022-02-26", freq="7D", name="week")
AUTUMN = WEEKS[:9]
BEFORE = WEEKS[0] - pd.Timedelta(weeks=1)
HAYMARKET = 490144  # in the region's file, but not one of its ten acute hospitals
WITH_ADMISSIONS = [490040, 490050, 490063, 490101, 490107, 490122]
COUNTS = ["covid_patients", "all_patients", "staffed_beds", "all_icu_patients", "staffed_icu_beds"]
MODELS = {"ensemble": "COVIDhub-ensemble", "naive": "COVIDhub-baseline"}
BED_COST, FIELD_COST = 16_359, 32_718  # the paper's median, and twice that
FIELD_SITES = {
    "Dulles Expo Center": ("Chantilly", 315),
    "George Mason University": ("Fairfax", 500),
    "National Conference Center": ("Leesburg", 1000),
}
SEVERE = 0.2  # the paper's share of patients, and an assumption


def reports(folder: Path, name: str) -> pd.DataFrame:
    """Each Friday-to-Thursday week is named by the Saturday two days after its end."""
    rows = pd.read_csv(folder / f"{name}_hospitals_weekly.csv", parse_dates=["week_start"])
    rows["week"] = rows["week_start"] + pd.Timedelta(days=8)
    return rows[rows["week"].between(BEFORE, WEEKS[-1])]


def weekly_totals(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby("week")[COUNTS].sum().loc[WEEKS]


def crest(rows: pd.DataFrame) -> pd.DataFrame:
    """The reports of the four weeks running in which the region had most COVID patients."""
    last = weekly_totals(rows)["covid_patients"].rolling(4).sum().idxmax()
    return rows[rows["week"].between(last - pd.Timedelta(weeks=3), last)]


def hospitals(rows: pd.DataFrame) -> pd.DataFrame:
    means = crest(rows).groupby("ccn")[["lat", "long", "staffed_beds", "all_patients"]].mean()
    place = means[["lat", "long"]]
    means[["lat", "long"]] = place.where(place != 0).round(2)
    means[["staffed_beds", "all_patients"]] = means[["staffed_beds", "all_patients"]].round(1)
    return means.set_axis(rows.groupby("ccn")["hospital"].first()[means.index]).sort_index()


def fullest(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["week"].isin(WEEKS)]
    shares = {
        "all_beds": rows["all_patients"] / rows["staffed_beds"],
        "intensive_care": rows["all_icu_patients"] / rows["staffed_icu_beds"],
    }
    most = pd.DataFrame(shares).groupby(rows["hospital"]).max().round(3)
    return most.assign(icu_beds=rows.groupby("hospital")["staffed_icu_beds"].mean().round())


def excess(rows: pd.DataFrame) -> pd.DataFrame:
    """Patient-weeks above a line: alone, pooled in each referral region, and all pooled."""
    rows = rows[rows["week"].isin(WEEKS)]
    pools = {"alone": rows["ccn"], "by_referral_region": rows.get("hrr_name"), "pooled": None}
    found = {}
    for line in (0.75, 0.8, 0.85, 0.9, 0.95, 1.0):
        over = rows["all_patients"] - line * rows["staffed_beds"]
        found[line] = {
            name: over.groupby([rows["week"]] + ([] if pool is None else [pool]))
            .sum()
            .clip(lower=0)
            .sum()
            for name, pool in pools.items()
        }
    return pd.DataFrame(found).T.rename_axis("line")


def census(folder: Path) -> pd.DataFrame:
    """The state's confirmed patients, Sunday to Saturday, from the week before the first."""
    daily = pd.read_csv(folder / "virginia_vhha_daily.csv", index_col="date", parse_dates=True)
    weekly = daily["hospitalizedConfirmed"].resample("W-SAT").mean()
    return weekly[BEFORE : WEEKS[-1]].rename_axis("week").to_frame("in_hospital")


def scores(days: pd.DataFrame) -> dict[str, float]:
    """One Monday's forecast. Every day is scored against its own quantiles, which do not add."""
    came, low, high = days["came"], days["q0.025"], days["q0.975"]
    second_week = days.iloc[7:]
    return {
        "low": second_week["q0.025"].mean(),
        "middle": second_week["q0.5"].mean(),
        "high": second_week["q0.975"].mean(),
        "days_below": (came < low).sum(),
        "days_above": (came > high).sum(),
        "days_in_half": came.between(days["q0.25"], days["q0.75"]).sum(),
        "day_14": int(came.iloc[-1] > high.iloc[-1]) - int(came.iloc[-1] < low.iloc[-1]),
        "width": (high - low).mean(),
        "missed_by": (came - came.clip(low, high)).abs().mean(),
    }


def mondays(folder: Path) -> pd.DataFrame:
    def read(name: str, *dates: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"virginia_{name}.csv", parse_dates=list(dates))

    final = read("admissions_daily_final", "date").set_index("date")["admissions"]
    known = read("admissions_as_known", "known_on", "date")
    forecasts = read("hub_forecasts_daily", "forecast_date", "target_end_date")
    forecasts["came"] = forecasts["target_end_date"].map(final)
    ahead = (forecasts["target_end_date"] - forecasts["forecast_date"]).dt.days
    found = {}
    for monday, made in forecasts[ahead.between(1, 14)].groupby("forecast_date"):
        seen = known[known["known_on"] == monday].set_index("date")["admissions"].sort_index()
        row = {"week_before": seen.iloc[-14:-7].mean(), "last_week": seen.iloc[-7:].mean()}
        # From the middle of the last week known to the middle of the second week ahead.
        row["days_ahead"] = (monday - seen.index[-4]).days + 11
        for name, model in MODELS.items():
            days = made[made["model"] == model].sort_values("target_end_date")
            if len(days) != 14 or days["came"].isna().any():
                raise ValueError(f"{model} of {monday:%d %b %Y} has not 14 days with an outcome.")
            row["came"] = days["came"].iloc[7:].mean()
            row |= {f"{name}_{key}": value for key, value in scores(days).items()}
        found[monday] = row
    return pd.DataFrame(found).T.rename_axis("monday")


def facilities(ten: pd.DataFrame) -> pd.DataFrame:
    """Free beds are those staffed at the crest, less the autumn's patients without COVID."""
    autumn = ten[ten["week"].isin(AUTUMN)]
    others = (autumn["all_patients"] - autumn["covid_patients"]).groupby(autumn["hospital"]).mean()
    first = ten[ten["week"] == BEFORE].set_index("hospital")
    beds = crest(ten).groupby("hospital")["staffed_beds"].mean() - others
    real = pd.DataFrame({"kind": "hospital", "city": first["city"], "beds": beds.round()})
    share = real["beds"] / real["beds"].sum()
    real = real.assign(cost=BED_COST, occupied=(share * first["covid_patients"].sum()).round())
    field = pd.DataFrame(FIELD_SITES, ["city", "beds"]).T.astype({"beds": float})
    return pd.concat([real, field.assign(kind="field", cost=FIELD_COST, occupied=0)]).rename_axis(
        "name"
    )


def demand(folder: Path, ten: pd.DataFrame) -> pd.DataFrame:
    """Six hospitals' admissions, scaled to the ten by their share of its COVID patients."""
    rows = pd.read_csv(folder / "nova_county_admissions_weekly.csv", parse_dates=["week_start"])
    rows = rows[rows["week_runs"] == "Sun-Sat"]
    saturday = (rows["week_start"] + pd.Timedelta(days=6)).rename("week")
    six = 7 * rows.groupby(saturday)["admissions_per_day"].sum().loc[WEEKS]
    held = (weekly_totals(part) for part in (ten[ten["ccn"].isin(WITH_ADMISSIONS)], ten))
    by_six, by_ten = (totals["covid_patients"].sum() for totals in held)
    patients = (six * by_ten / by_six).round()
    severe = (SEVERE * patients).round()
    return pd.DataFrame({"mild": patients - severe, "severe": severe})


def with_intensive_care(sites: pd.DataFrame, ten: pd.DataFrame) -> pd.DataFrame:
    """Each hospital's free beds, split into a ward and an intensive care unit.

    The region's free intensive care beds are those staffed, less the autumn's patients in them
    without COVID. A fifth of the COVID patients are assumed to have been in intensive care.
    """
    autumn = weekly_totals(ten).loc[AUTUMN].mean()
    others = autumn["all_icu_patients"] - SEVERE * autumn["covid_patients"]
    staffed = fullest(ten)["icu_beds"]
    units = sites.loc[staffed.index].assign(bed_type="icu", cost=2 * BED_COST)
    units["beds"] = (staffed * (1 - others / staffed.sum())).round()
    units["occupied"] = (SEVERE * units["occupied"].sum() * staffed / staffed.sum()).round()
    wards = sites.assign(bed_type="ward")
    wards.loc[units.index, ["beds", "occupied"]] -= units[["beds", "occupied"]]
    return pd.concat([wards, units.add_suffix(" ICU", axis=0)]).rename_axis("name")


def tables(folder: Path) -> dict[str, str]:
    """The text of each table, by its path in `data/`."""
    ten = reports(folder, "nova").query(f"ccn != {HAYMARKET}")
    wide = {"Virginia": reports(folder, "virginia"), "Fresno": reports(folder, "fresno")}

    def each(work):
        return pd.concat({name: work(rows) for name, rows in wide.items()}, names=["region"])

    found = {
        "winter/weeks.csv": weekly_totals(ten).round(1),
        "winter/fullest.csv": fullest(ten),
        "winter/census.csv": census(folder).round(1),
        "winter/hospitals.csv": each(hospitals),
        "winter/excess.csv": each(excess).round(),
        "winter/mondays.csv": mondays(folder).round(2),
        "nova-observed/facilities.csv": facilities(ten),
        "nova-observed/demand.csv": demand(folder, ten),
        "nova-icu/facilities.csv": with_intensive_care(facilities(ten), ten),
        "nova-icu/demand.csv": demand(folder, ten),
    }
    return {
        path: table.to_csv(float_format="%.10g", lineterminator="\n")
        for path, table in found.items()
    }


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        raise SystemExit(__doc__)
    for path, text in tables(Path(sys.argv[1])).items():
        (DATA / path).parent.mkdir(exist_ok=True)
        (DATA / path).write_text(text, encoding="utf-8", newline="\n")
        print(f"data/{path}: {len(text.splitlines()) - 1} rows")
