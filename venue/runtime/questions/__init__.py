"""What members and operators ask through the database, answered off the sequencer's thread."""
