"""Health checks and metrics. Neither touches the database, so they answer while it is away."""

from collections.abc import Iterator
from dataclasses import dataclass

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.metrics_core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from venue.backoffice.status_feed import StatusFeed
from venue.backoffice.web.visit import OperatorsVisit, office_of
from venue.model.status import LATENCY_BOUNDS_S

router = APIRouter(tags=["Monitoring"])

#: Fields of VenueStatus. One that ends in _total is a counter.
_MEASURES = {
    "database_up": "Whether the venue can reach PostgreSQL",
    "sessions_logged_on": "FIX sessions logged on",
    "uncommitted": "Commands that have run and are waiting for their commit",
    "commands_total": "Commands run",
    "trades_total": "Trades",
    "rejects_total": "Rejects",
    "auctions_total": "Auctions",
    "engine_faults_total": "Commands on which the engine failed",
    "failed_logons_total": "Logons refused",
    "commits_total": "Batches committed",
    "commit_seconds_total": "Time spent committing",
}


@router.head("/health", include_in_schema=False)
@router.get("/health", summary="Health and role")
async def health(request: Request) -> Response:
    """200 for a healthy primary or standby, else 503 with the `problem`. Needs no token."""
    return _verdict(office_of(request).feed, ("primary", "standby"))


@router.head("/health/primary", include_in_schema=False)
@router.get("/health/primary", summary="Health, for a load balancer")
async def primary_health(request: Request) -> Response:
    """200 only for a healthy primary, else 503. Needs no token."""
    return _verdict(office_of(request).feed, ("primary",))


def _verdict(feed: StatusFeed, wanted: tuple[str, ...]) -> Response:
    status, problem = feed.status, feed.problem()
    role = status.role if status else None
    answer = {
        "status": "unhealthy" if problem else "ok",
        "role": role,
        "partition": status.partition if status else None,
        "problem": problem,
    }
    return JSONResponse(answer, 200 if role in wanted and not problem else 503)


@router.get("/metrics", summary="Prometheus metrics", response_class=Response)
async def metrics(visit: OperatorsVisit) -> Response:
    """This process's partition, in Prometheus's text format. For operators."""
    text = generate_latest(_StatusCollector(visit.office.feed))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


@dataclass
class _StatusCollector(Collector):
    feed: StatusFeed

    def collect(self) -> Iterator[Metric]:
        healthy = self.feed.problem() is None
        yield GaugeMetricFamily("venue_healthy", "Whether /health answers 200", healthy)
        if (status := self.feed.status) is None:
            return
        measures = [(name, text, getattr(status, name)) for name, text in _MEASURES.items()]
        measures.append(("primary", "1 on a primary and 0 on a standby", status.role == "primary"))
        for name, text, value in measures:
            family = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
            metric = family(f"venue_{name}", text, labels=["partition"])
            metric.add_metric([status.partition], value)
            yield metric
        latency = HistogramMetricFamily(
            "venue_latency_seconds",
            "From when a command begins to run until it is committed and its reports are sent",
            labels=["partition"],
        )
        buckets = zip(map(floatToGoString, LATENCY_BOUNDS_S), status.latency_counts, strict=True)
        latency.add_metric([status.partition], list(buckets), status.latency_seconds_total)
        yield latency
