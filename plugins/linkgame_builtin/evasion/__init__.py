"""The search behind `evade`. It knows predictors only through their deletion models."""
