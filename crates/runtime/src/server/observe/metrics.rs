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
    /// For each version, one for no operation and then one for each of its own.
    subjects: Vec<Subject>,
    /// Where those of each version begin.
    starts: Vec<usize>,
    answered: Family<Labels, Counter>,
    durations: Family<Labels, Histogram>,
    /// For each subject, the series of its first success. A family takes a lock to find one.
    usual: Vec<OnceLock<Series>>,
    in_flight: Gauge,
}

/// The name of a version, which is empty where it is the only one, and an operation of it.
type Subject = (&'static str, Option<&'static Operation>);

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
    subject: (usize, Subject),
    status: Option<StatusCode>,
}

/// A request in progress, until it is dropped.
pub(in crate::server) struct InFlight<'a>(&'a Gauge);

impl Metrics {
    /// Adds the service's metrics to those of the app.
    pub fn new(
        versions: Vec<(&'static str, Vec<&'static Operation>)>,
        mut registry: Registry,
    ) -> Self {
        let (mut subjects, mut starts) = (Vec::new(), Vec::new());
        for (name, operations) in versions {
            starts.push(subjects.len());
            subjects.push((name, None));
            subjects.extend(operations.into_iter().map(|it| (name, Some(it))));
        }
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
            answered,
            durations,
            usual: subjects.iter().map(|_| OnceLock::new()).collect(),
            subjects,
            starts,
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

    /// Takes the index of a version, and that of an operation of it.
    pub fn record(
        &self,
        (version, operation): (usize, Option<usize>),
        status: StatusCode,
        took: Duration,
    ) {
        let index = self.starts[version] + operation.map_or(0, |index| index + 1);
        let first = || self.usual[index].get_or_init(|| self.series(index, status));
        let series = match status.is_success().then(first) {
            Some(usual) if usual.status == status => usual,
            _ => &self.series(index, status),
        };
        series.answered.inc();
        series.durations.observe(took.as_secs_f64());
    }

    fn series(&self, index: usize, status: StatusCode) -> Series {
        let subject = (index, self.subjects[index]);
        let labels = |status| Labels { subject, status };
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
        (self.subject.0 as u64) << 16 | self.status.map_or(0, |status| status.as_u16().into())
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
        let (_, (version, operation)) = self.subject;
        let (id, method, route) = operation.map_or(("", "", ""), |operation| {
            (operation.id, operation.method.as_str(), operation.route)
        });
        [("operation", id), ("method", method), ("route", route)].encode(encoder)?;
        if !version.is_empty() {
            [("version", version)].encode(encoder)?;
        }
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
        let metrics = Metrics::new(vec![("", vec![&OPERATION])], Registry::default());
        metrics.record((0, Some(0)), StatusCode::OK, Duration::from_millis(1));
        metrics.record((0, Some(0)), StatusCode::OK, Duration::from_secs(60));
        metrics.record((0, Some(0)), StatusCode::CREATED, Duration::from_secs(60));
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
        let metrics = Metrics::new(Vec::new(), Registry::default());
        let first = metrics.admit(1).unwrap();
        assert!(metrics.admit(1).is_err());
        drop(first);
        assert!(metrics.admit(1).is_ok());
    }
}
