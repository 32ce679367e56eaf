"""The running venue: the sequencer, its commits, recovery and failover."""
