//! A query string as it was sent, for the links that must repeat it.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::context::Context;

/// What a URL cannot hold.
const UNSAFE: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
/// With what simple readers of `Link` take for the end of a URL.
pub(super) const UNSAFE_IN_LINK: &AsciiSet = &UNSAFE_IN_LIST.add(b',');
/// In a list, a comma parts the items, and an encoded one is data.
const UNSAFE_IN_LIST: &AsciiSet = &UNSAFE.add(b';');

/// The request's path, as links repeat it. Commas and semicolons stay: they may part its values.
pub(super) fn linked_path(cx: &Context) -> Cow<'_, str> {
    utf8_percent_encode(cx.uri().path(), UNSAFE).into()
}

#[derive(Clone, Copy)]
pub(crate) struct RawQuery<'a>(pub &'a str);

impl<'a> RawQuery<'a> {
    pub fn of(cx: &'a Context) -> Self {
        Self(cx.uri().query().unwrap_or_default())
    }

    /// The value of a parameter, without its percent-encoding.
    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        if self.0.is_empty() {
            return None;
        }
        let (_, value) = self
            .pairs()
            .map(split)
            .find(|(key, _)| decode(key) == name)?;
        Some(decode(value))
    }

    /// The name and value of a parameter that the operation may not have.
    pub fn given(self, name: Option<&'static str>) -> Option<(&'static str, Cow<'a, str>)> {
        Some((name?, self.get(name?)?))
    }

    /// Appends the parameters whose names `keep` accepts, each with a `&` after it.
    pub fn copy_to(
        self,
        url: &mut String,
        keep: impl Fn(&str) -> bool,
        is_list: impl Fn(&str) -> bool,
    ) {
        for pair in self.pairs() {
            let name = decode(split(pair).0);
            if !keep(&name) {
                continue;
            }
            let has_items = pair.contains(',') && is_list(&name);
            let escapes = if has_items {
                UNSAFE_IN_LIST
            } else {
                UNSAFE_IN_LINK
            };
            url.extend(utf8_percent_encode(pair, escapes));
            url.push('&');
        }
    }

    fn pairs(self) -> impl Iterator<Item = &'a str> {
        self.0.split('&').filter(|pair| !pair.is_empty())
    }
}

fn split(pair: &str) -> (&str, &str) {
    pair.split_once('=').unwrap_or((pair, ""))
}

fn decode(text: &str) -> Cow<'_, str> {
    if !text.contains('+') {
        return percent_decode_str(text).decode_utf8_lossy();
    }
    let spaced = text.replace('+', " ");
    Cow::Owned(percent_decode_str(&spaced).decode_utf8_lossy().into_owned())
}

#[cfg(test)]
mod tests {
    use super::RawQuery;

    #[test]
    fn names_and_values_are_decoded() {
        let query = RawQuery("a=b+c%2B&%6Cimit=5&flag");
        assert_eq!(query.get("a").unwrap(), "b c+");
        assert_eq!(query.get("limit").unwrap(), "5");
        assert_eq!(query.get("flag").unwrap(), "");
        assert_eq!(query.get("b"), None);
    }

    #[test]
    fn a_copy_is_safe_inside_a_link_header() {
        let mut url = String::new();
        let query = RawQuery("filters=n>=<1;2,t==%22é&&offset=3&tags=a,b%2Cc");
        query.copy_to(&mut url, |name| name != "offset", |name| name == "tags");
        assert_eq!(url, "filters=n%3E=%3C1%3B2%2Ct==%22%C3%A9&tags=a,b%2Cc&");
    }
}
