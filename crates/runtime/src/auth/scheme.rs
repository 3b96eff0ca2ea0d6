//! The security schemes of a document: where each finds its credential, and how it asks for one.

use std::borrow::Cow;
use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use http::HeaderMap;
use http::header::{AUTHORIZATION, COOKIE};
use http::request::Parts;
use percent_encoding::percent_decode_str;
use serde_json::Value;

/// What a client presented for one security scheme.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Credential {
    /// From the header, query parameter or cookie that the scheme names.
    ApiKey(String),
    Basic {
        user: String,
        password: String,
    },
    /// What follows `Bearer`, or the name of any other HTTP scheme, in `Authorization`.
    Token(String),
}

impl Credential {
    /// The key, the password or the token.
    pub fn secret(&self) -> &str {
        match self {
            Self::ApiKey(secret)
            | Self::Token(secret)
            | Self::Basic {
                password: secret, ..
            } => secret,
        }
    }

    /// Compares the secret in a time that tells nothing of `expected`.
    pub fn secret_is(&self, expected: &str) -> bool {
        let digest = |text: &str| ring::digest::digest(&ring::digest::SHA256, text.as_bytes());
        digest(self.secret()).as_ref() == digest(expected).as_ref()
    }
}

// A derived `Debug` would put the secret into a log.
impl fmt::Debug for Credential {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Credential(..)")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    /// OAuth 2.0, OpenID Connect, or HTTP's `bearer`.
    Bearer,
    Basic,
    /// Another scheme of `Authorization`, by its name.
    Http(String),
    HeaderKey(String),
    QueryKey(String),
    CookieKey(String),
    /// Mutual TLS, or a scheme that is not defined. No request satisfies it.
    Unsupported,
}

impl Scheme {
    pub fn read(definition: &Value) -> Self {
        let text = |key| definition[key].as_str().unwrap_or_default();
        match (text("type"), text("in")) {
            ("oauth2" | "openIdConnect", _) => Self::Bearer,
            ("http", _) if text("scheme").eq_ignore_ascii_case("bearer") => Self::Bearer,
            ("http", _) if text("scheme").eq_ignore_ascii_case("basic") => Self::Basic,
            ("http", _) => Self::Http(text("scheme").to_owned()),
            ("apiKey", "header") => Self::HeaderKey(text("name").to_owned()),
            ("apiKey", "query") => Self::QueryKey(text("name").to_owned()),
            ("apiKey", "cookie") => Self::CookieKey(text("name").to_owned()),
            _ => Self::Unsupported,
        }
    }

    pub fn credential(&self, head: &Parts) -> Option<Credential> {
        let token = |scheme| {
            authorization(&head.headers, scheme).map(|token| Credential::Token(token.to_owned()))
        };
        let key = |key: &str| (!key.is_empty()).then(|| Credential::ApiKey(key.to_owned()));
        match self {
            Self::Bearer => token("Bearer"),
            Self::Http(scheme) => token(scheme),
            Self::Basic => basic(authorization(&head.headers, "Basic")?),
            Self::HeaderKey(name) => key(head.headers.get(name)?.to_str().ok()?),
            Self::QueryKey(name) => key(&query_value(head.uri.query()?, name)?),
            Self::CookieKey(name) => key(cookie(&head.headers, name)?),
            Self::Unsupported => None,
        }
    }

    /// The name of the scheme in `WWW-Authenticate`.
    pub fn challenge_name(&self) -> &str {
        match self {
            Self::Bearer => "Bearer",
            Self::Basic => "Basic",
            Self::Http(name)
                if !name.is_empty()
                    && name
                        .bytes()
                        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') =>
            {
                name
            }
            Self::HeaderKey(_) | Self::QueryKey(_) | Self::CookieKey(_) => "ApiKey",
            Self::Http(_) | Self::Unsupported => "Unsupported",
        }
    }
}

/// What a client must send.
impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bearer | Self::Basic | Self::Http(_) => {
                write!(formatter, "`Authorization: {}`", self.challenge_name())
            }
            Self::HeaderKey(name) => write!(formatter, "the header `{name}`"),
            Self::QueryKey(name) => write!(formatter, "the query parameter `{name}`"),
            Self::CookieKey(name) => write!(formatter, "the cookie `{name}`"),
            Self::Unsupported => {
                formatter.write_str("a kind of credential that the service cannot check")
            }
        }
    }
}

pub(super) fn authorization<'a>(headers: &'a HeaderMap, scheme: &str) -> Option<&'a str> {
    // As `to_str`, which takes several times as long over a token.
    let value = str::from_utf8(headers.get(AUTHORIZATION)?.as_bytes()).ok()?;
    let (name, credential) = value.split_once(' ').filter(|_| value.is_ascii())?;
    name.eq_ignore_ascii_case(scheme).then(|| credential.trim())
}

fn basic(encoded: &str) -> Option<Credential> {
    let decoded = String::from_utf8(STANDARD.decode(encoded).ok()?).ok()?;
    let (user, password) = decoded.split_once(':')?;
    Some(Credential::Basic {
        user: user.to_owned(),
        password: password.to_owned(),
    })
}

/// A `+` stays, as keys in Base64 are often pasted in unencoded.
fn query_value<'a>(query: &'a str, name: &str) -> Option<Cow<'a, str>> {
    let decode = |text| percent_decode_str(text).decode_utf8().ok();
    let mut pairs = query.split('&').filter_map(|pair| pair.split_once('='));
    decode(
        pairs
            .find(|(key, _)| decode(key).is_some_and(|key| key == name))?
            .1,
    )
}

fn cookie<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let lines = headers
        .get_all(COOKIE)
        .into_iter()
        .filter_map(|line| line.to_str().ok());
    let mut pairs = lines
        .flat_map(|line| line.split(';'))
        .filter_map(|pair| pair.trim().split_once('='));
    pairs
        .find(|(key, _)| *key == name)
        .map(|(_, value)| value.trim_matches('"'))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_scheme_finds_its_own_credential() {
        let request = http::Request::get("/?x=1&api%5Fkey=q%2F+")
            .header("x-key", "h")
            .header("cookie", "a=1; key=\"c\"")
            .header("authorization", "basic dTpwOnE=");
        let head = request.body(()).unwrap().into_parts().0;
        let found = |definition| {
            Scheme::read(&definition)
                .credential(&head)
                .map(|found| found.secret().to_owned())
        };
        assert_eq!(
            found(json!({"type": "apiKey", "in": "header", "name": "X-Key"})).unwrap(),
            "h"
        );
        assert_eq!(
            found(json!({"type": "apiKey", "in": "query", "name": "api_key"})).unwrap(),
            "q/+"
        );
        assert_eq!(
            found(json!({"type": "apiKey", "in": "cookie", "name": "key"})).unwrap(),
            "c"
        );
        assert_eq!(
            found(json!({"type": "http", "scheme": "Basic"})).unwrap(),
            "p:q"
        );
        assert_eq!(
            found(json!({"type": "apiKey", "in": "header", "name": "no header"})),
            None
        );
        assert_eq!(found(json!({"type": "oauth2"})), None);
        assert_eq!(found(json!({"type": "mutualTLS"})), None);
    }
}
