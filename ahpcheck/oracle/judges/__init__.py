"""Decide whether one answer is right."""
