"""What follows a trade: fees, corrections, expiry and the day's files. None of it matches."""
