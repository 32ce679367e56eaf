"""The translation between FIX messages and the engine, for every dialect. It has no sockets.

    edge/            A client's profile and dictionary, applied on the way in and on the way out
    decode/          A message becomes a command, a request or a refusal. Its forms name the tags
    encode/          An event becomes a message's body
    spec/            The tables of fields and layouts, and what is generated from them
    reports/         Who hears of each event and of each reject
    services/        Answers to requests, which the engine never sees
    text/            A message's fields, and their names and meanings
    notation/        Fields as people write them, in scripts and reactions
    dialects         What differs between FIX 4.2, 4.4, 5.0 SP2 and PHLX's layout

The sequencer calls only `application`. To read a new tag on orders:

1. Give it a row in `spec/fields.py`, and a place in a layout of `spec/messages.py`.
2. Read it in `decode/special_terms.py`, which a plain order never reaches. Orders and replaces
   then carry it, and stop refusing it. Values of 18 and 59 are in `text/vocabulary.py`.
3. To echo it, add it to `encode/special_terms.py`, and to the test in `executions._terms`.
4. Run `python -m venue.fix.spec`.
"""
