"""FIX: the gate, the sessions, and the translation between messages and the engine."""
