"""What the venue owes its regulator: the monthly pilot report and Rule 707 surveillance."""
