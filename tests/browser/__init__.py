"""A package, so that its fixtures end with it.

While Playwright runs it holds the thread's event loop, and no other test could start one.
"""
