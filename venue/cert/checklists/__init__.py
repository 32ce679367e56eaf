"""Certifies a broker's own engine, a step at a time. `broker.script` is the bundled checklist.

The `examiner` gives the instructions and plays the other side. The `relay` stands between the
broker and the venue, and sees every message. `blotter` checks what the engine booked, and
`evidence` what the certificate names.
"""
