//! From any model A to any model B: the schema is what B gives afresh, and what both have is intact.
//!
//! [`Store::try_change`] checks the schema, and that a migration which stops changes nothing.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::conversions::{TYPES, schema};
use crate::store::{Store, values};
use crate::support::api::Api;

const RESOURCES: [&str; 3] = ["Kite", "Owner", "Order"];
const MEMBERS: [&str; 7] = [
    "name",
    "group",
    "size",
    "firstPart",
    "partner",
    "rival",
    "peer",
];
/// For what only B has, so that it is not taken for something of A's.
const NEW_RESOURCES: [&str; 3] = ["Tag", "Club", "Flight"];
const NEW_MEMBERS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];

/// The first members of each resource are attributes, and the others ends of relationships.
const ATTRIBUTES: usize = 3;
const IDS: [&str; 3] = ["1", "2", "3"];

/// Something in A and in B. Either may lack it.
type Both<T> = [Option<T>; 2];

#[derive(Clone, Debug)]
struct Attribute {
    kind: &'static str,
    required: bool,
    has_default: bool,
    choices: Option<usize>,
    index: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct End {
    many: bool,
    required: bool,
    on_delete: &'static str,
}

#[derive(Clone, Debug)]
struct Resource {
    present: Both<()>,
    attributes: [Both<Attribute>; ATTRIBUTES],
    /// Its relationships to the next resource and to itself: two ends, and whether they are paired.
    relationships: [([Both<End>; 2], [bool; 2]); 2],
    names_in_b: Vec<&'static str>,
}

#[derive(Clone, Debug)]
struct Case {
    resources: [Resource; 3],
    names_in_b: Vec<&'static str>,
}

fn both<T: Clone + std::fmt::Debug + 'static>(one: BoxedStrategy<T>) -> BoxedStrategy<Both<T>> {
    prop_oneof![
        3 => one.clone().prop_map(|it| [Some(it.clone()), Some(it)]),
        4 => (one.clone(), one.clone()).prop_map(|(a, b)| [Some(a), Some(b)]),
        1 => one.clone().prop_map(|it| [Some(it), None]),
        1 => one.prop_map(|it| [None, Some(it)]),
    ]
    .boxed()
}

/// Mostly as they were.
fn reordered(names: &[&'static str]) -> impl Strategy<Value = Vec<&'static str>> + use<> {
    prop_oneof![2 => Just(names.to_vec()), 1 => Just(names.to_vec()).prop_shuffle()]
}

fn case() -> impl Strategy<Value = Case> {
    use proptest::array::{uniform2, uniform3};
    use proptest::{bool, option};
    let index = prop_oneof![9 => Just("x-eads-index"), 1 => Just("x-eads-unique")];
    let attribute = (
        select(&TYPES[..]),
        bool::weighted(0.05),
        bool::weighted(0.3),
        option::of(2..4_usize),
        option::of(index),
    )
        .prop_map(|(kind, required, has_default, choices, index)| Attribute {
            kind,
            required,
            has_default,
            choices,
            index,
        });
    let end = (
        bool::ANY,
        bool::weighted(0.05),
        select(&["restrict", "clear", "cascade"][..]),
    )
        .prop_map(|(many, required, on_delete)| End {
            many,
            required,
            on_delete,
        });
    let relationship = (uniform2(both(end.boxed())), uniform2(bool::weighted(0.7)));
    let parts = (
        both(Just(()).boxed()),
        uniform3(both(attribute.boxed())),
        uniform2(relationship),
        reordered(&MEMBERS),
    );
    let resource = parts.prop_map(
        |(present, attributes, relationships, names_in_b)| Resource {
            present,
            attributes,
            relationships,
            names_in_b,
        },
    );
    (uniform3(resource), reordered(&RESOURCES)).prop_map(|(mut resources, names_in_b)| {
        resources[0].present = [Some(()); 2];
        Case {
            resources,
            names_in_b,
        }
    })
}

/// The value of an attribute in one of the three rows.
fn sample(kind: &str, row: usize) -> Value {
    match kind {
        "string" => json!(["it's", "12", "2020-02-29"][row]),
        "integer" => json!([0, -5, i64::MAX][row]),
        "number" => json!([0.5, -3.0, 1e20][row]),
        "boolean" => json!(row == 0),
        "date" => json!(format!("2020-01-0{}", row + 1)),
        "date-time" => json!(format!("2020-01-0{}T10:00:00Z", row + 1)),
        "array" => json!([row, "x"]),
        _ => json!({"row": row}),
    }
}

impl Attribute {
    fn choices(&self) -> Option<usize> {
        self.choices
            .filter(|_| ["string", "integer"].contains(&self.kind))
    }

    fn schema(&self) -> Value {
        let mut schema = schema(self.kind);
        if self.has_default {
            schema["default"] = sample(self.kind, 0);
        }
        if let Some(count) = self.choices() {
            schema["enum"] = (0..count).map(|row| sample(self.kind, row)).collect();
        }
        if let Some(index) = self.index {
            schema[index] = true.into();
        }
        schema
    }

    /// The second row is unset where it may be.
    fn value(&self, row: usize) -> Value {
        if row == 1 && !self.required && !self.has_default {
            return Value::Null;
        }
        sample(self.kind, row % self.choices().unwrap_or(3))
    }
}

/// The resource that a member is in, and its place there.
type Place = (usize, usize);

impl Case {
    fn has(&self, side: usize, resource: usize) -> bool {
        self.resources[resource].present[side].is_some()
    }

    fn resource_name(&self, side: usize, resource: usize) -> &'static str {
        match (side, self.has(0, resource)) {
            (0, _) => RESOURCES[resource],
            (_, true) => self.names_in_b[resource],
            (_, false) => NEW_RESOURCES[resource],
        }
    }

    /// The two ends of each relationship that a model can have, and whether they are paired.
    fn relationships(&self, side: usize) -> Vec<([(Place, Option<&End>); 2], bool)> {
        let mut all = Vec::new();
        for (own, resource) in self.resources.iter().enumerate() {
            let places = [[(own, 3), ((own + 1) % 3, 4)], [(own, 5), (own, 6)]];
            for ((ends, paired), places) in resource.relationships.iter().zip(places) {
                if places.iter().all(|place| self.has(side, place.0)) {
                    all.push((
                        [0, 1].map(|n| (places[n], ends[n][side].as_ref())),
                        paired[side],
                    ));
                }
            }
        }
        all
    }

    fn has_member(&self, side: usize, place @ (resource, member): Place) -> bool {
        if member < ATTRIBUTES {
            return self.has(side, resource)
                && self.resources[resource].attributes[member][side].is_some();
        }
        let mut ends = self
            .relationships(side)
            .into_iter()
            .flat_map(|(ends, _)| ends);
        ends.any(|(at, end)| at == place && end.is_some())
    }

    fn member_name(&self, side: usize, place @ (resource, member): Place) -> &'static str {
        match (side, self.has_member(0, place)) {
            (0, _) => MEMBERS[member],
            (_, true) => self.resources[resource].names_in_b[member],
            (_, false) => NEW_MEMBERS[member],
        }
    }

    fn places(&self, side: usize) -> impl Iterator<Item = Place> {
        let all = (0..RESOURCES.len())
            .flat_map(|resource| (0..MEMBERS.len()).map(move |it| (resource, it)));
        all.filter(move |place| self.has_member(side, *place))
    }

    fn api(&self, side: usize) -> Api {
        let mut api = Api::default();
        for index in (0..RESOURCES.len()).filter(|index| self.has(side, *index)) {
            let name = self.resource_name(side, index);
            api.resource(name).renamed_from =
                Some(RESOURCES[index]).filter(|old| *old != name && self.has(0, index));
            for (member, attribute) in self.resources[index].attributes.iter().enumerate() {
                if let Some(attribute) = &attribute[side] {
                    let field = self.member_name(side, (index, member));
                    api.resource(name)
                        .optional(field, attribute.schema())
                        .members[field]
                        .required = attribute.required;
                }
            }
        }
        for ([first, second], paired) in self.relationships(side) {
            for ((place, end), (other_place, other)) in [(first, second), (second, first)] {
                let Some(end) = end else { continue };
                let (name, target) = (
                    self.member_name(side, place),
                    self.resource_name(side, other_place.0),
                );
                let resource = api.resource(self.resource_name(side, place.0));
                if end.many {
                    let inverse = other
                        .filter(|_| paired)
                        .map(|_| self.member_name(side, other_place));
                    resource.has_many(name, target).set(
                        name,
                        "x-eads-inverse",
                        inverse.map_or(json!(false), Value::from),
                    );
                } else {
                    let required = end.required && end.on_delete != "clear";
                    resource
                        .has_one(name, target)
                        .set(name, "x-eads-on-delete", end.on_delete)
                        .members[name]
                        .required = required;
                }
            }
        }
        for place in self.places(side).filter(|place| self.has_member(0, *place)) {
            let (old, name) = (MEMBERS[place.1], self.member_name(side, place));
            if old != name {
                api.resource(self.resource_name(side, place.0)).set(
                    name,
                    "x-eads-renamed-from",
                    old,
                );
            }
        }
        api
    }

    /// Three rows for each resource of A. A unique index needs fewer.
    fn rows(&self) -> Value {
        let mut data = json!({});
        for index in (0..RESOURCES.len()).filter(|index| self.has(0, *index)) {
            data[RESOURCES[index]] = IDS.iter().map(|id| json!({"id": id})).collect();
        }
        for (resource, member) in self.places(0).filter(|place| place.1 < ATTRIBUTES) {
            let attribute = self.resources[resource].attributes[member][0]
                .as_ref()
                .unwrap();
            (0..3).for_each(|row| {
                data[RESOURCES[resource]][row][MEMBERS[member]] = attribute.value(row)
            });
        }
        for ([first, second], paired) in self.relationships(0) {
            for ((place, end), (other_place, other)) in [(first, second), (second, first)] {
                let is_mirror = paired && other.is_some_and(|it| !it.many || other_place < place);
                let links = match end {
                    Some(End {
                        many: false,
                        required,
                        ..
                    }) => json!(["2", required.then_some("3"), "2"]),
                    Some(_) if !is_mirror => json!([["1", "3"], [], [IDS[place.1 % 2]]]),
                    _ => continue,
                };
                (0..3).for_each(|row| {
                    data[RESOURCES[place.0]][row][MEMBERS[place.1]] = links[row].clone()
                });
            }
        }
        data
    }

    /// Whether a value of A must be the same in B, although the migration announced some loss.
    fn is_safe(&self, (resource, member): Place, value: &Value) -> bool {
        let Some([Some(a), Some(b)]) = self.resources[resource].attributes.get(member) else {
            return false;
        };
        let listed = b.schema()["enum"]
            .as_array()
            .is_none_or(|it| it.contains(value));
        a.kind == b.kind && listed && !value.is_null()
    }
}

/// A to-one as a list.
fn links(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(ids) => ids.iter().collect(),
        Value::Null => Vec::new(),
        id => vec![id],
    }
}

fn check(mut case: Case) {
    // Three rows cannot differ in two values.
    for attribute in case
        .resources
        .iter_mut()
        .flat_map(|it| &mut it.attributes)
        .filter_map(|it| it[0].as_mut())
    {
        attribute
            .index
            .take_if(|_| attribute.kind == "boolean" || attribute.choices == Some(2));
    }
    let mut store = Store::new(case.api(0)).with(case.rows());
    let before = store.data();
    let Ok(migration) = store.try_change(|api| *api = case.api(1)) else {
        let outcome = Store::new(case.api(0)).try_change(|api| *api = case.api(1));
        return assert!(outcome.is_ok(), "it stops without rows too");
    };
    let losses = migration.map(|it| it.losses.join("\n")).unwrap_or_default();
    let after = store.data();
    for index in (0..RESOURCES.len()).filter(|index| case.has(0, *index) && case.has(1, *index)) {
        assert_eq!(
            values(&after, case.resource_name(1, index), "id"),
            json!(IDS)
        );
    }
    for place in case.places(0).filter(|place| case.has_member(1, *place)) {
        let [(_, old), (names, new)] = [(0, &before), (1, &after)].map(|(side, data)| {
            let names = (
                case.resource_name(side, place.0),
                case.member_name(side, place),
            );
            (names, values(data, names.0, names.1))
        });
        let (resource, member) = names;
        let inverse =
            store.api.resources[resource].members[member].schema["x-eads-inverse"].as_str();
        let is_announced = [Some(member), inverse]
            .into_iter()
            .flatten()
            .any(|name| losses.contains(&format!(".{name}`")))
            || losses.contains("Move the links") && inverse.is_none() && place.1 >= ATTRIBUTES;
        for row in 0..IDS.len() {
            let (old, new) = (&old[row], &new[row]);
            if place.1 >= ATTRIBUTES && !is_announced {
                assert_eq!(links(old), links(new), "{resource}.{member}");
            } else if !is_announced || case.is_safe(place, old) {
                assert_eq!(old, new, "{resource}.{member}");
            }
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: std::env::var("PROPTEST_CASES").map_or(40, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(3),
        max_shrink_iters: 30,
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_migration_gives_the_fresh_schema_and_keeps_the_shared_data(case in case()) {
        check(case);
    }
}
