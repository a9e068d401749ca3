"""Checks whole banks of coefficients: every row by itself, and against all that is known of its substance."""
