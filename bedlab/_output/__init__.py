"""Write cases, plans and briefings."""
