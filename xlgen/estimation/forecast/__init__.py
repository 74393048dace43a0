"""Forecasts by the paths of Heligman and Pollard's parameters, and by the path of life expectancy."""
