"""The formula language: from typed text to a tree, and from the tree to numbers and symbols."""
