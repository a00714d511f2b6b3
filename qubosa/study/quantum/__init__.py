"""A QUBO on the way to a quantum annealer, all of it simulated. Needs the extra `quantum`."""
