"""Trading in strategies: the CBOOK, legging, the COLA auction and the ACE price band."""
