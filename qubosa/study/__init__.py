"""Judging runs: Dijkstra's baseline, statistics, sweeps and the paper's tables."""
