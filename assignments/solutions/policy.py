"""The worked cells of policy.ipynb, from which each student's key is worked out."""

# %% mild_refused
mild_refused = ""
### BEGIN SOLUTION
refused = plans["with field sites"].turned_away
mild_refused = 100 * refused["mild"].sum() / case.demand["mild"].sum()
### END SOLUTION


# %% more_beds
more_beds = ""
### BEGIN SOLUTION
enough = next(b for b in BUFFERS if triage(case, b).turned_away.sum().max() < 0.5)
more_beds = enough - case.buffer_beds
### END SOLUTION


# %% steady_beds
steady_beds = ""
### BEGIN SOLUTION
steady_beds = case.demand.sum(axis=1).max() * case.stay_days / 7
### END SOLUTION


# %% cost_of_a_place
cost_of_a_place = ""
### BEGIN SOLUTION
gain = compared.loc["with field sites"] - compared.loc["without"]
cost_of_a_place = gain["spent on care"] / -gain["turned away"]
### END SOLUTION


# %% largest_wave
largest_wave = ""
### BEGIN SOLUTION
severe = {s: triage(case, case.buffer_beds, s).turned_away["severe"].sum() for s in SIZES}
largest_wave = max(size for size in SIZES if severe[size] < 0.5)
### END SOLUTION
