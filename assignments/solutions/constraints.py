"""The worked cells of constraints.ipynb, from which each student's key is worked out."""


# %% limit_bed_weeks
def limit_bed_weeks(model, bed_weeks):
    """All the hospitals together borrow at most this many bed-weeks."""
    ### BEGIN SOLUTION
    model.bed_weeks = pyo.Constraint(expr=sum(model.borrowed.values()) <= bed_weeks)
    ### END SOLUTION


# %% limit_growth
def limit_growth(model, step):
    """No field site's occupancy rises by more than this in a week."""

    ### BEGIN SOLUTION
    @model.Constraint(model.FIELD_SITES, model.PERIODS)
    def growth(model, site, week):
        return model.occupied[site, week] - model.before[site, week] <= step

    ### END SOLUTION


# %% pay_overtime
def pay_overtime(model, share, premium):
    """Each hospital pays the premium on each bed-week above its normal level."""
    ### BEGIN SOLUTION
    model.overtime = pyo.Var(model.HOSPITALS, model.PERIODS, domain=pyo.NonNegativeReals)

    @model.Constraint(model.HOSPITALS, model.PERIODS)
    def above_normal(model, hospital, week):
        normal = share * model.beds[hospital]
        return model.overtime[hospital, week] >= model.occupied[hospital, week] - normal

    model.other_cost.expr += premium * sum(model.overtime.values())
    ### END SOLUTION


# %% convert_wards
def convert_wards(model, setup, size):
    """A hospital borrows only if it pays once for a ward, and no more than the ward holds."""
    ### BEGIN SOLUTION
    model.converts = pyo.Var(model.HOSPITALS, domain=pyo.Binary)

    @model.Constraint(model.HOSPITALS, model.PERIODS)
    def fits_the_ward(model, hospital, week):
        return model.borrowed[hospital, week] <= size * model.converts[hospital]

    model.other_cost.expr += setup * sum(model.converts.values())
    ### END SOLUTION
