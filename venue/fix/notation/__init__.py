"""Messages as people write them, in scripts and in reactions: `words` become `fields`, which make
`patterns`, which `matching` compares with a `message`."""
