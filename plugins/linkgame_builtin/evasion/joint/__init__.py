"""Evade's search for the goal "worst-link", and for any goal against several predictors at once."""
