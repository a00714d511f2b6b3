"""The parts of the Own QUBO page."""
