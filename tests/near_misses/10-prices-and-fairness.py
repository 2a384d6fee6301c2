"""Swaps that turn each solution of lesson 10 into an answer that is nearly right."""

MISSES = {
    "10.1": [
        ("cost_with(122)", "cost_with(100)"),
        ("cost_with(122)", "cost_with(121)"),
        ('slopes["shadow price"][22]', 'slopes["last bed"][20]'),
        ("(cost_with(22) - cost_with(122))", "(cost_with(20) - cost_with(120))"),
        ('100 * slopes["shadow price"][22] - ', ""),
        (" - (cost_with(22) - cost_with(122))", ""),
    ],
    "10.3": [
        ("share >= model.lowest", "share >= 0"),
        ("share >= model.lowest", "share >= model.lowest - gap"),
        ("pyo.Var()", "pyo.Var(bounds=(0, 0))"),
        (" / model.demand[severity, week]", ""),
        ("[severity, week]", '["mild", week]'),
        ("in model.PERIODS", "in list(model.PERIODS)[1:]"),
        ("in model.PERIODS", "in list(model.PERIODS)[:-1]"),
    ],
    "10.4": [
        (" / 0.5", ""),
        ("2_000", "1_000"),
        (" - 2_000", ""),
        ("/ 0.5", "* 0.5"),
        ("_000", ""),
    ],
    "10.5": [
        (", sense=pyo.maximize", ""),
        ("(0, 1)", "(0, None)"),
        ("in reach[town]", "in places"),
        (" * need[town]", ""),
        ("sum(model.sent[:, clinic]) <= places[clinic]", "model.floor <= 1"),
        ("routes, bounds=(0, None)", "routes"),
        ("routes, bounds=(0, None)", "routes, domain=pyo.Binary"),
        ("return model", "return model.goal"),
    ],
}
