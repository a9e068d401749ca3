"""The three shipped papers: their case files, figures and derivations."""
