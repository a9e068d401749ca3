"""Reading what users store: case files and tables."""
