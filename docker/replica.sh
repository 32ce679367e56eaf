#!/bin/sh
# Starts a streaming replica of the server in PRIMARY, copying its data the first time.
set -eu
if [ ! -s "$PGDATA/PG_VERSION" ]; then
    pg_basebackup --dbname "$PRIMARY application_name=replica" --pgdata "$PGDATA" \
        --slot replica --checkpoint fast --write-recovery-conf
    # Once promoted it has no replica of its own, and must not wait for one.
    sed -i '/^synchronous_standby_names/d' "$PGDATA/postgresql.auto.conf"
    chmod 700 "$PGDATA"
fi
exec postgres "$@"
