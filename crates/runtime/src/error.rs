//! Why a request failed. The wire style turns an [`Error`] into the error document.

use std::borrow::Cow;
use std::fmt;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

pub type Result<T, E = Error> = std::result::Result<T, E>;

type Source = Box<dyn std::error::Error + Send + Sync>;

/// The error codes of the service, each with its status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// A request that cannot be read, such as a body that is not JSON.
    BadRequest,
    UnknownParameter,
    InvalidParameter,
    /// A body that can be read, and breaks its schema.
    InvalidBody,
    Unauthorized,
    Forbidden,
    NotFound,
    /// A resource that the body refers to does not exist.
    RelatedNotFound,
    MethodNotAllowed,
    NotAcceptable,
    UnsupportedVersion,
    RequestTimeout,
    Conflict,
    PreconditionFailed,
    BodyTooLarge,
    UrlTooLong,
    HeadersTooLarge,
    UnsupportedMediaType,
    PreconditionRequired,
    TooManyRequests,
    Internal,
    NotImplemented,
    Unavailable,
}

impl Code {
    fn status_and_name(self) -> (StatusCode, &'static str) {
        use StatusCode as S;
        match self {
            Self::BadRequest => (S::BAD_REQUEST, "bad_request"),
            Self::UnknownParameter => (S::BAD_REQUEST, "unknown_parameter"),
            Self::InvalidParameter => (S::BAD_REQUEST, "invalid_parameter"),
            Self::InvalidBody => (S::BAD_REQUEST, "invalid_body"),
            Self::Unauthorized => (S::UNAUTHORIZED, "unauthorized"),
            Self::Forbidden => (S::FORBIDDEN, "forbidden"),
            Self::NotFound => (S::NOT_FOUND, "not_found"),
            Self::RelatedNotFound => (S::NOT_FOUND, "related_not_found"),
            Self::MethodNotAllowed => (S::METHOD_NOT_ALLOWED, "method_not_allowed"),
            Self::NotAcceptable => (S::NOT_ACCEPTABLE, "not_acceptable"),
            Self::UnsupportedVersion => (S::NOT_ACCEPTABLE, "unsupported_version"),
            Self::RequestTimeout => (S::REQUEST_TIMEOUT, "request_timeout"),
            Self::Conflict => (S::CONFLICT, "conflict"),
            Self::PreconditionFailed => (S::PRECONDITION_FAILED, "precondition_failed"),
            Self::BodyTooLarge => (S::PAYLOAD_TOO_LARGE, "body_too_large"),
            Self::UrlTooLong => (S::URI_TOO_LONG, "url_too_long"),
            Self::HeadersTooLarge => (S::REQUEST_HEADER_FIELDS_TOO_LARGE, "headers_too_large"),
            Self::UnsupportedMediaType => (S::UNSUPPORTED_MEDIA_TYPE, "unsupported_media_type"),
            Self::PreconditionRequired => (S::PRECONDITION_REQUIRED, "precondition_required"),
            Self::TooManyRequests => (S::TOO_MANY_REQUESTS, "too_many_requests"),
            Self::Internal => (S::INTERNAL_SERVER_ERROR, "internal_error"),
            Self::NotImplemented => (S::NOT_IMPLEMENTED, "not_implemented"),
            Self::Unavailable => (S::SERVICE_UNAVAILABLE, "unavailable"),
        }
    }

    /// The code on the wire.
    pub fn as_str(self) -> &'static str {
        self.status_and_name().1
    }
}

/// One thing that is wrong with a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub place: Place,
    /// A JSON pointer into the body, or the name of a parameter.
    pub path: String,
    /// The schema keyword that is broken, such as `required`, or another short name of the rule.
    pub keyword: Cow<'static, str>,
    /// The JSON pointer of that keyword in the document. Empty when no keyword is behind the fault.
    pub schema_path: String,
    /// What is wrong and how to mend it, to be read after the place: "must be at least 1".
    pub message: String,
}

/// The part of a request that holds a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Body,
    Path,
    Query,
    Header,
    Cookie,
}

impl Fault {
    pub fn new(
        place: Place,
        path: impl Into<String>,
        keyword: impl Into<Cow<'static, str>>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            place,
            path: path.into(),
            keyword: keyword.into(),
            schema_path: String::new(),
            message: message.into(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, message, .. } = self;
        let place = match self.place {
            Place::Body if path.is_empty() => return write!(formatter, "The body {message}."),
            Place::Body => "Member",
            Place::Path => "Path parameter",
            Place::Query => "Query parameter",
            Place::Header => "Header",
            Place::Cookie => "Cookie",
        };
        write!(formatter, "{place} `{path}` {message}.")
    }
}

/// A failed request. Returning one from a handler rolls its transaction back.
///
/// `?` turns any standard error, boxed error or `anyhow::Error` into a 500, whose cause is logged
/// and never shown to the client.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    status: StatusCode,
    code: Cow<'static, str>,
    message: String,
    user_message: Option<String>,
    more_info: Option<String>,
    faults: Vec<Fault>,
    headers: HeaderMap,
    source: Option<Source>,
}

impl Error {
    /// An error with one of the service's own codes. The message is for the client's developer.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let (status, name) = code.status_and_name();
        Self::custom(status, name, message)
    }

    /// An error with a status and a code of your own.
    pub fn custom(
        status: StatusCode,
        code: impl Into<Cow<'static, str>>,
        message: impl Into<String>,
    ) -> Self {
        Self(Box::new(Details {
            status,
            code: code.into(),
            message: message.into(),
            user_message: None,
            more_info: None,
            faults: Vec::new(),
            headers: HeaderMap::new(),
            source: None,
        }))
    }

    /// An error whose message names every one of the faults.
    pub fn from_faults(code: Code, faults: Vec<Fault>) -> Self {
        let sentences: Vec<String> = faults.iter().map(Fault::to_string).collect();
        let mut error = Self::new(code, sentences.join(" "));
        error.0.faults = faults;
        error
    }

    /// 400.
    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(Code::BadRequest, message)
    }

    /// 403.
    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::new(Code::Forbidden, message)
    }

    /// 404.
    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(Code::NotFound, message)
    }

    /// 409.
    pub fn conflict(message: impl Into<String>) -> Self {
        Self::new(Code::Conflict, message)
    }

    /// 500. The cause goes to the log alone.
    pub fn internal(cause: impl Into<Source>) -> Self {
        let message = "The service failed to handle the request. Its log has the cause.";
        Self::new(Code::Internal, message).with_source(cause)
    }

    /// 501, from an operation whose handler is not written.
    pub fn not_implemented(operation: &str) -> Self {
        let message = format!("The operation `{operation}` is not implemented.");
        Self::new(Code::NotImplemented, message)
    }

    /// 503 with `Retry-After`.
    pub fn unavailable(message: impl Into<String>) -> Self {
        Self::new(Code::Unavailable, message)
            .with_header(http::header::RETRY_AFTER, HeaderValue::from_static("1"))
    }

    /// Adds a message that is fit for the client's end users.
    #[must_use]
    pub fn with_user_message(mut self, message: impl Into<String>) -> Self {
        self.0.user_message = Some(message.into());
        self
    }

    /// Adds the URL of a page about the error.
    #[must_use]
    pub fn with_more_info(mut self, url: impl Into<String>) -> Self {
        self.0.more_info = Some(url.into());
        self
    }

    #[must_use]
    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.0.headers.append(name, value);
        self
    }

    /// Adds a cause for the log.
    #[must_use]
    pub fn with_source(mut self, cause: impl Into<Source>) -> Self {
        self.0.source = Some(cause.into());
        self
    }

    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// Whether this error has that code.
    pub fn is(&self, code: Code) -> bool {
        self.code() == code.as_str()
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn user_message(&self) -> Option<&str> {
        self.0.user_message.as_deref()
    }

    pub fn more_info(&self) -> Option<&str> {
        self.0.more_info.as_deref()
    }

    pub fn faults(&self) -> &[Fault] {
        &self.0.faults
    }

    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    pub fn source(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        self.0.source.as_deref()
    }

    /// The same error in other words. `path` rewrites the pointer of each fault in the body.
    pub(crate) fn reworded(
        mut self,
        text: impl Fn(&str) -> String,
        path: impl Fn(&str) -> String,
    ) -> Self {
        self.0.message = text(&self.0.message);
        for fault in &mut self.0.faults {
            fault.message = text(&fault.message);
            // It points into another document.
            fault.schema_path.clear();
            if fault.place == Place::Body {
                fault.path = path(&fault.path);
            }
        }
        self
    }

    /// The chain of its causes, which no client is shown.
    pub(crate) fn causes(&self) -> String {
        let first: Option<&dyn std::error::Error> = self.source().map(|cause| cause as _);
        let causes = std::iter::successors(first, |cause| cause.source());
        Vec::from_iter(causes.map(ToString::to_string)).join(": ")
    }

    /// What to tell of it where there is no client.
    pub(crate) fn for_operator(&self) -> String {
        self.source()
            .map_or_else(|| self.to_string(), |_| self.causes())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl<E: Into<Source>> From<E> for Error {
    fn from(cause: E) -> Self {
        Self::internal(cause)
    }
}
