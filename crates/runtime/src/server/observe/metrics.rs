//! Counts and durations of requests, in Prometheus's text format.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;
use std::time::Duration;

use http::StatusCode;
use jiff::Timestamp;
use prometheus_client::encoding::{EncodeLabelSet, LabelSetEncoder, prometheus_text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

use super::output::DROPPED_LINES;
use crate::api::Operation;
use crate::error::{Error, Result};

/// The upper bounds of the histogram's buckets, in seconds.
const BOUNDS: [f64; 12] = [
    0.00025, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 2.5, 10.0,
];

pub(in crate::server) struct Metrics {
    registry: Registry,
    operations: Vec<&'static Operation>,
    answered: Family<Labels, Counter>,
    durations: Family<Labels, Histogram>,
    /// For each operation, the series of its first success. A family takes a lock to find one.
    usual: Vec<OnceLock<Series>>,
    in_flight: Gauge,
}

/// Where the answers of one operation with one status are recorded.
struct Series {
    status: StatusCode,
    answered: Counter,
    durations: Histogram,
}

/// They come from the document alone, so no client can add a series.
#[derive(Clone, Copy, Debug)]
struct Labels {
    /// With its index, which is cheaper to hash than its names.
    operation: Option<(usize, &'static Operation)>,
    status: Option<StatusCode>,
}

/// A request in progress, until it is dropped.
pub(in crate::server) struct InFlight<'a>(&'a Gauge);

impl Metrics {
    /// Adds the service's metrics to those of the app.
    pub fn new(operations: &[&'static Operation], mut registry: Registry) -> Self {
        let (answered, in_flight) = (Family::default(), Gauge::default());
        let durations: Family<_, _> = Family::new_with_constructor(|| Histogram::new(BOUNDS));
        registry.register("http_requests", "Requests answered", answered.clone());
        registry.register(
            "http_request_duration_seconds",
            "Time from a request's head to its answer",
            durations.clone(),
        );
        registry.register(
            "http_requests_in_flight",
            "Requests in progress",
            in_flight.clone(),
        );
        registry.register(
            "log_lines_dropped",
            "Lines lost to a slow reader of the log",
            DROPPED_LINES.clone(),
        );
        registry.register(
            "process_start_time_seconds",
            "When the service started",
            ConstGauge::new(Timestamp::now().as_second()),
        );
        Self {
            registry,
            operations: operations.to_vec(),
            answered,
            durations,
            usual: operations.iter().map(|_| OnceLock::new()).collect(),
            in_flight,
        }
    }

    /// Counts a request in, unless `most` are in progress already.
    pub fn admit(&self, most: usize) -> Result<InFlight<'_>> {
        let (others, place) = (self.in_flight.inc(), InFlight(&self.in_flight));
        if others as usize >= most {
            return Err(Error::unavailable(
                "The service has too many requests in progress. Try again shortly.",
            ));
        }
        Ok(place)
    }

    pub fn record(&self, operation: Option<usize>, status: StatusCode, took: Duration) {
        let success = operation.filter(|_| status.is_success());
        let usual = success.map(|it| self.usual[it].get_or_init(|| self.series(operation, status)));
        let series = match usual {
            Some(usual) if usual.status == status => usual,
            _ => &self.series(operation, status),
        };
        series.answered.inc();
        series.durations.observe(took.as_secs_f64());
    }

    fn series(&self, operation: Option<usize>, status: StatusCode) -> Series {
        let operation = operation.map(|index| (index, self.operations[index]));
        let labels = |status| Labels { operation, status };
        Series {
            status,
            answered: self.answered.get_or_create_owned(&labels(Some(status))),
            durations: self.durations.get_or_create_owned(&labels(None)),
        }
    }

    /// Fails only if a metric of the app's does.
    pub fn text(&self) -> Result<String> {
        let mut text = String::new();
        prometheus_text::encode(&mut text, &self.registry)?;
        Ok(text)
    }
}

impl Drop for InFlight<'_> {
    fn drop(&mut self) {
        self.0.dec();
    }
}

impl Labels {
    fn key(self) -> u64 {
        let operation = self.operation.map_or(0, |(index, _)| index as u64 + 1);
        operation << 16 | self.status.map_or(0, |status| status.as_u16().into())
    }
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Labels {}

impl Hash for Labels {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl EncodeLabelSet for Labels {
    fn encode(&self, encoder: &mut LabelSetEncoder<'_>) -> fmt::Result {
        let (id, method, route) = (self.operation).map_or(("", "", ""), |(_, operation)| {
            (operation.id, operation.method.as_str(), operation.route)
        });
        [("operation", id), ("method", method), ("route", route)].encode(encoder)?;
        (self.status).map_or(Ok(()), |status| {
            [("status", status.as_u16())].encode(encoder)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_add_up_and_labels_are_escaped() {
        static OPERATION: Operation = Operation {
            id: "a\"b",
            method: http::Method::GET,
            route: "/c",
            pointer: "",
            stored: None,
        };
        let metrics = Metrics::new(&[&OPERATION], Registry::default());
        metrics.record(Some(0), StatusCode::OK, Duration::from_millis(1));
        metrics.record(Some(0), StatusCode::OK, Duration::from_secs(60));
        metrics.record(Some(0), StatusCode::CREATED, Duration::from_secs(60));
        let text = metrics
            .text()
            .unwrap()
            .replace(r#"operation="a\"b",method="GET",route="/c""#, "L");
        for line in [
            "# HELP http_requests_total Requests answered.",
            "# TYPE http_requests_total counter",
            r#"http_requests_total{L,status="200"} 2"#,
            r#"http_requests_total{L,status="201"} 1"#,
            r#"http_request_duration_seconds_bucket{L,le="0.00025"} 0"#,
            r#"http_request_duration_seconds_bucket{L,le="0.001"} 1"#,
            r#"http_request_duration_seconds_bucket{L,le="10"} 1"#,
            r#"http_request_duration_seconds_bucket{L,le="+Inf"} 3"#,
            "http_requests_in_flight 0",
            "log_lines_dropped_total 0",
            "http_request_duration_seconds_sum{L} 120.001",
        ] {
            assert!(
                text.lines().any(|found| found == line),
                "{line} is not in\n{text}"
            );
        }
    }

    #[test]
    fn a_refused_request_gives_its_place_back() {
        let metrics = Metrics::new(&[], Registry::default());
        let first = metrics.admit(1).unwrap();
        assert!(metrics.admit(1).is_err());
        drop(first);
        assert!(metrics.admit(1).is_ok());
    }
}
