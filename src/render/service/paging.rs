//! The expression of an operation's `wire::Paging`.

use crate::model::resources::{Interval, Paging};
use crate::names::string_literal;

/// Names only what differs from `Paging::NONE`.
pub(super) fn expression(paging: &Paging) -> String {
    let parameters = [
        ("size", paging.size),
        ("offset", paging.offset),
        ("stop", paging.stop),
        ("number", paging.number),
        ("page_size", paging.page_size),
        ("cursor", paging.cursor),
    ];
    let mut fields: Vec<String> = (parameters.into_iter())
        .filter_map(|(field, name)| Some(format!("{field}: Some({})", string_literal(name?))))
        .collect();
    if paging.number.is_some() && paging.first_number != 1 {
        fields.push(format!("first_number: {}", paging.first_number));
    }
    fields.extend(paging.interval.as_ref().map(interval));
    fields.extend(paging.counted.then(|| "counted: true".to_owned()));
    if fields.is_empty() {
        return "Paging::NONE".to_owned();
    }
    format!("Paging {{ {}, ..Paging::NONE }}", fields.join(", "))
}

fn interval(interval: &Interval) -> String {
    let [from, to, member] = [interval.from, interval.to, &interval.member].map(string_literal);
    let always = interval.always;
    format!(
        "interval: Some(wire::Interval {{ from: {from}, to: {to}, member: {member}, always: {always} }})"
    )
}
