"""Gate sets, which turn statements of logic into gates, and the objectives that price them."""
