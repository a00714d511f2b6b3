"""Street networks: where they come from, and the graph that solvers see."""
