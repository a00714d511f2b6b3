"""The shortest route: the paper's problem."""
