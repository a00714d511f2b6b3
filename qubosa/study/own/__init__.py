"""A student's own QUBO as a problem."""
