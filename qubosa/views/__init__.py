"""Figures and map layers as pure functions: data in, figure out."""
