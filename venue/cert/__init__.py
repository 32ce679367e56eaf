"""Certification: scripts that test a venue over FIX, and a checklist that tests a broker's engine.

Each part imports only from those below it:

- `reporting` shows a run on a terminal, as JUnit XML and as a page.
- `recording` writes a script from a FIX log.
- `checklists` leads a broker's engine through a checklist.
- `runner` plays a script against a venue.
- `language` reads scripts.

`certify` joins them for the command line, and `fixture` for pytest. The suite is in `scripts`.
"""
