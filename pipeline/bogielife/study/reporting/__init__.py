"""A study's result as words, plots, a page and a table."""
