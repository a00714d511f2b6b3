"""The annealers. Nothing here can import `study`, so nothing here sees Dijkstra."""
