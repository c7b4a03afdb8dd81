"""The compiled search that lists cliques."""
