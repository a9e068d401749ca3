"""Look-alikes of the Python that people write."""
