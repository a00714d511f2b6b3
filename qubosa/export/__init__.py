"""Runs, routes and QUBOs in forms that other programs read. Nothing here touches a file."""
