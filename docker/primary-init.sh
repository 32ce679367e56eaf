#!/bin/sh
# Run once by the postgres image, on a new database: makes every commit wait for the replica.
# The setting takes effect at the next start, so the image's own set-up does not wait.
set -e
echo "host replication $POSTGRES_USER all scram-sha-256" >>"$PGDATA/pg_hba.conf"
psql -v ON_ERROR_STOP=1 --username "$POSTGRES_USER" --dbname postgres <<'SQL'
SELECT pg_create_physical_replication_slot('replica');
ALTER SYSTEM SET synchronous_standby_names = 'replica';
SQL
