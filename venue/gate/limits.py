"""Every bound that the gate enforces. docs/security.md states them for users."""

MESSAGE_BYTES_MAX = 64 * 1024
LOGON_WAIT_S = 10.0
#: Failed logons delay the next attempt, doubling from the first figure to the second.
LOGON_DELAY_S_MIN = 0.25
LOGON_DELAY_S_MAX = 4.0
#: Output that waits for a client, and how long the client may take none of it.
OUTPUT_BYTES_MAX = 64 * 1024 * 1024
OUTPUT_STALL_S_MAX = 5.0
RESENDS_WAITING_MAX = 32
#: How long a client that logs on behind is given to ask for what it missed.
RESEND_GRACE_S = 5.0
#: With this much of a session's output waiting for a commit, the gate stops reading from it.
UNCOMMITTED_BYTES_MAX = 4 * 1024 * 1024
#: Messages that came ahead of a sequence gap and wait for it to be filled.
EARLY_BYTES_MAX = 16 * 1024 * 1024
