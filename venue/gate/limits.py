"""Every bound that the gate enforces. docs/reference/security.md states them for users."""

MESSAGE_BYTES_MAX = 64 * 1024
#: Messages over a session's rate: how many it may send at once, and at least how many more each
#: second. One counts again for each so many bytes.
EXCESS_MAX = 5000
EXCESS_PER_S_MIN = 100
EXCESS_UNIT_BYTES = 1024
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
SEQUENCE_NUMBER_MAX = 999_999_999
HEARTBEAT_S_MAX = 86_400
#: A longer sub ID, location ID or third party's CompID is not sent back.
ENVELOPE_VALUE_BYTES_MAX = 128
#: How many of a session's finished orders, quotes and subscriptions keep their envelopes, each.
ENVELOPES_REMEMBERED_MAX = 10_000
#: Open files that are kept back from connections, for the database, the log and imports.
FILES_RESERVED = 64
REFUSALS_KEPT_MAX = 100
#: In each period, the log has so many refusals, and so many of one client for one cause.
REFUSAL_LOG_PERIOD_S = 60.0
REFUSAL_LINES_MAX = 100
REPEAT_LINES_MAX = 5
#: Of a session's messages, so much is stored, at this rate, and so much more may wait its turn.
LOG_BYTES_MAX = 2 * 1024 * 1024
LOG_BYTES_PER_S = 128 * 1024
LOG_WAITING_BYTES_MAX = 1024 * 1024
#: What is kept of a refused Logon.
REFUSED_LOGON_BYTES_MAX = 1024
FAULTS_WAITING_MAX = 100
