"""The work behind `hide`: choose the predictors, try budgets, and say what the answer reveals."""
