# One venue and PostgreSQL, or with the `cluster` profile a layout that survives failures.
# docs/how-to/deployment.md has the commands. POSTGRES_PASSWORD comes from the environment or from .env.

x-password: &password ${POSTGRES_PASSWORD:?choose a database password and set it, for example in .env}

x-postgres: &postgres
  image: postgres:16-bookworm
  # Every commit would wait while a new file of the log is filled with zeros.
  command: ["-c", "wal_init_zero=off"]
  restart: unless-stopped
  environment:
    POSTGRES_USER: venue
    POSTGRES_PASSWORD: *password
  healthcheck:
    # Over TCP, as the image's first, temporary server listens only on a socket.
    test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "venue"]
    interval: 2s
    retries: 30

x-venue: &venue
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  healthcheck:
    test: ["CMD", "python", "/opt/venue/docker/health.py"]
    interval: 5s
    timeout: 5s
    start_period: 30s

x-partition: &partition
  <<: *venue
  profiles: [cluster]
  environment:
    VENUE_DATABASE_URL: postgresql://venue@primary:5432,replica:5432/venue?target_session_attrs=read-write
    VENUE_REPLICA_URL: postgresql://venue@replica:5432,primary:5432/venue?target_session_attrs=prefer-standby
    PGPASSWORD: *password
  volumes:
    - cluster-settings:/srv/venue
  depends_on:
    cluster-settings:
      condition: service_completed_successfully
    replica:
      condition: service_healthy

services:
  postgres:
    <<: *postgres
    volumes:
      - database:/var/lib/postgresql/data

  settings:
    build: .
    command: python /opt/venue/docker/prepare.py /srv/venue
    volumes:
      - settings:/srv/venue

  venue:
    <<: *venue
    command: venue serve --dir /srv/venue --simulate
    environment:
      VENUE_DATABASE_URL: postgresql://venue@postgres:5432/venue
      PGPASSWORD: *password
    volumes:
      - settings:/srv/venue
    ports:
      - 127.0.0.1:9878:9878
      - 127.0.0.1:8780:8780
    depends_on:
      settings:
        condition: service_completed_successfully
      postgres:
        condition: service_healthy

  # The cluster: two partitions, each with a standby, on a database with a synchronous replica.

  primary:
    <<: *postgres
    profiles: [cluster]
    # A primary that came back by itself after the replica's promotion would be a second one.
    restart: "no"
    volumes:
      - primary-database:/var/lib/postgresql/data
      - ./docker/primary-init.sh:/docker-entrypoint-initdb.d/primary-init.sh:ro

  replica:
    <<: *postgres
    profiles: [cluster]
    user: postgres
    entrypoint: ["sh", "/replica.sh"]
    environment:
      PRIMARY: host=primary user=venue
      PGPASSWORD: *password
    volumes:
      - replica-database:/var/lib/postgresql/data
      - ./docker/replica.sh:/replica.sh:ro
    depends_on:
      primary:
        condition: service_healthy

  cluster-settings:
    build: .
    profiles: [cluster]
    command: python /opt/venue/docker/prepare.py /srv/venue --partitions
    volumes:
      - cluster-settings:/srv/venue

  east:
    <<: *partition
    command: venue serve --dir /srv/venue --partition east --simulate
    ports:
      - 127.0.0.1:9881:9881
      - 127.0.0.1:8781:8780

  east-standby:
    <<: *partition
    command: venue serve --dir /srv/venue --partition east --simulate
    ports:
      - 127.0.0.1:9891:9881
      - 127.0.0.1:8791:8780

  west:
    <<: *partition
    command: venue serve --dir /srv/venue --partition west --simulate
    ports:
      - 127.0.0.1:9882:9882
      - 127.0.0.1:8782:8780

  west-standby:
    <<: *partition
    command: venue serve --dir /srv/venue --partition west --simulate
    ports:
      - 127.0.0.1:9892:9882
      - 127.0.0.1:8792:8780

volumes:
  database:
  settings:
  primary-database:
  replica-database:
  cluster-settings:
