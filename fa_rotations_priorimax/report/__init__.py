"""A whole analysis of one questionnaire, as text, plots and a page."""
