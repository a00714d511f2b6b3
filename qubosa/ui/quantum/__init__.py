"""The parts of the Quantum page."""
