"""Recognise surveys, which have a row for each respondent."""
