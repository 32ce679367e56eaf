"""What an operator can do to a running venue.

An operation is declared once, with `@operation`, in any module of `venue.operations.areas`. The
API, the console, `venue operate`, scripts and the pytest fixture all read that declaration.
"""
