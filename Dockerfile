FROM python:3.11-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends g++
WORKDIR /src
# QuickFIX is compiled, so it has a layer that a change of source leaves alone.
COPY tools/build_quickfix.py ./
RUN python -m venv /opt/venue && /opt/venue/bin/python build_quickfix.py /wheels \
    && /opt/venue/bin/pip install --no-index /wheels/*.whl
COPY constraints.txt pyproject.toml README.md LICENSE sessions.cfg venue.toml series.csv ./
COPY fix_specs fix_specs
COPY profiles profiles
COPY migrations migrations
COPY venue venue
RUN /opt/venue/bin/pip install -c constraints.txt .

FROM python:3.11-slim-bookworm
# `venue backup` needs a pg_dump with TLS, and is best served by the server's own version. Debian has
# only 15, so this adds the PostgreSQL project's repository, with the script that Debian ships for it.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates postgresql-common \
    && /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y \
    && apt-get install -y --no-install-recommends \
        postgresql-client-15 postgresql-client-16 postgresql-client-17 postgresql-client-18 \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --system --create-home venue && install -d -o venue -m 700 /srv/venue
COPY --from=build /opt/venue /opt/venue
COPY docker/prepare.py docker/health.py /opt/venue/docker/
ENV PATH=/opt/venue/bin:$PATH PYTHONUNBUFFERED=1
USER venue
WORKDIR /srv/venue
EXPOSE 9878 8780
HEALTHCHECK --interval=5s --timeout=5s --start-period=30s CMD ["python", "/opt/venue/docker/health.py"]
CMD ["venue", "serve", "--dir", "/srv/venue"]
