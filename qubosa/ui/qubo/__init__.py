"""The parts of the QUBO page."""
