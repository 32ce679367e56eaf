"""What an operator can do to a running venue.

An operation is a function under `@operation`, in any module of `venue.operations.areas`. Its
parameters after the `Call` are its arguments, and it returns a sentence that says what changed, or
a `Done` with fields too. The API, the console, `venue operate`, scripts and the pytest fixture all
read that declaration.
"""
