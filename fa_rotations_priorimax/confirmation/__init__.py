"""Confirmatory factor analysis: semopy's estimates, and the statistics that follow from them."""
