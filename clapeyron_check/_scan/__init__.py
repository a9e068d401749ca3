"""Finds the saturation routines in source code, and puts them through the checks."""
