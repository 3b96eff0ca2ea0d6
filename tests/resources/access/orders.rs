//! However a page is found, it is a part of what the caller sees, sorted in the plain way.

use std::cmp::Ordering;

use fastrand::Rng;
use serde_json::{Value, json};
use support::{Response, Service};

use super::{Caller, ORIGIN, Spec, seed, start};

/// Enough for an offset to be read from the end.
const JOBS: usize = 800;

/// For each filter.
const CASES: usize = 8;

const KEYS: [&str; 7] = [
    "title",
    "author",
    "level",
    "lead.name",
    "lead.salary",
    "lead.id",
    "org.name",
];

/// Its texts have no `maxLength`.
fn spec(is_guarded: bool) -> Spec {
    let mut spec = Spec::new("problem");
    let text = spec.document.to_string().replace("maxLength", "x-once");
    spec.document = serde_json::from_str(&text).unwrap();
    if is_guarded {
        let read = |rule| json!({"read": rule, "write": "true"});
        spec.guard("Person", read("row.org.id != claims.org"));
        spec.guard("Job", read("row.level != 0 || scope('all')"));
        spec.member("PersonSummary", "salary")["x-eads-access"] = read("row.salary < 3");
        spec.member("JobSummary", "author")["x-eads-access"] = read("row.level != 1");
        spec.member("Job", "org")["x-eads-access"] = read("row.level != 2");
    }
    spec
}

/// Many are equal, or differ only around the end of what an index has of them.
fn text(rng: &mut Rng) -> String {
    let stem = match rng.u8(..8) {
        0..3 => String::new(),
        3..6 => "x".repeat(rng.usize(598..=600)),
        6 => "é".repeat([300, 599][rng.usize(..2)]),
        // Too long for an entry of a B-tree, however it is compressed.
        _ => String::from_iter((1..1500_u64).map(|it| (it.pow(3) % 9973).to_string())),
    };
    let end = (0..rng.usize(1..=2)).map(|_| ['a', 'B', 'é'][rng.usize(..3)]);
    stem + &String::from_iter(end)
}

fn data(rng: &mut Rng) -> Value {
    let maybe = |rng: &mut Rng, value: Value| Value::from((rng.u8(..5) > 0).then_some(value));
    let number = |rng: &mut Rng| {
        let number = rng.u8(..6).into();
        maybe(rng, number)
    };
    let link = |rng: &mut Rng, last: u8| {
        let id = json!({"id": rng.u8(1..=last).to_string()});
        maybe(rng, id)
    };
    let orgs = Vec::from_iter((0..4).map(|_| json!({"name": text(rng)})));
    let person = |_| json!({"name": text(rng), "salary": number(rng), "org": link(rng, 4)});
    let people = Vec::from_iter((0..30).map(person));
    let job = |_| {
        let author = text(rng).into();
        json!({
            "title": text(rng), "author": maybe(rng, author), "level": number(rng),
            "org": link(rng, 4), "lead": link(rng, 30),
        })
    };
    json!({"orgs": orgs, "people": people, "jobs": Vec::from_iter((0..JOBS).map(job))})
}

/// Unset values come last in both directions.
fn compare(one: &Value, other: &Value, key: &str) -> Ordering {
    let path = format!("/{}", key.trim_start_matches('-').replace('.', "/"));
    let [one, other] = [one, other].map(|job| job.pointer(&path).filter(|it| !it.is_null()));
    match (one, other) {
        (Some(one), Some(other)) => {
            let rising = (one.as_str(), one.as_i64()).cmp(&(other.as_str(), other.as_i64()));
            match key.starts_with('-') {
                true => rising.reverse(),
                false => rising,
            }
        }
        _ => one.is_none().cmp(&other.is_none()),
    }
}

struct Reader<'s>(&'s Service, Caller);

impl Reader<'_> {
    fn get(&self, target: &str) -> (Vec<Value>, Response) {
        let target = target.trim_start_matches(ORIGIN);
        let response = self.1.get(self.0, target).expect(200);
        (
            response.json()["items"].as_array().unwrap().clone(),
            response,
        )
    }

    /// The pages from this one on, by the links of a relation. It leaves `target` at the last.
    fn walk(&self, target: &mut String, relation: &str) -> Vec<Vec<Value>> {
        let mut pages = Vec::new();
        loop {
            let (page, response) = self.get(target);
            pages.push(page);
            match response.link(relation) {
                Some(next) => next.clone_into(target),
                None => return pages,
            }
        }
    }
}

fn ids(jobs: &[Value]) -> Vec<&str> {
    jobs.iter().map(|job| job["id"].as_str().unwrap()).collect()
}

fn check(reader: &Reader<'_>, list: &str, seen: &[Value], rng: &mut Rng) {
    let key = |rng: &mut Rng| ["", "-"][rng.usize(..2)].to_owned() + KEYS[rng.usize(..KEYS.len())];
    let mut keys = Vec::from_iter((0..[1, 1, 2][rng.usize(..3)]).map(|_| key(rng)));
    keys.dedup_by_key(|key| key.trim_start_matches('-').to_owned());
    let mut sorted = Vec::from_iter(seen);
    sorted.sort_by(|one, other| {
        let mut each = keys.iter().map(|key| compare(one, other, key));
        each.find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
    });
    let expected = Vec::from_iter(sorted.iter().map(|job| job["id"].as_str().unwrap()));
    let (list, total) = (
        format!("{list}&fields=id&sort={}", keys.join(",")),
        seen.len(),
    );

    for offset in [
        0,
        total - rng.usize(1..50),
        rng.usize(..total),
        rng.usize(..total),
    ] {
        let limit = rng.usize(1..=100);
        let target = format!("{list}&offset={offset}&limit={limit}");
        let (page, response) = reader.get(&target);
        let end = total.min(offset + limit);
        assert_eq!(ids(&page), expected[offset..end], "{target}");
        assert_eq!(response.header("x-total-count"), Some(&*total.to_string()));
        assert_eq!(response.link("next").is_some(), end < total, "{target}");
    }
    if rng.u8(..3) == 0 {
        let at = &mut format!("{list}&limit={}", rng.usize(80..=100));
        assert_eq!(ids(&reader.walk(at, "next").concat()), expected, "{list}");
        // Beside a long filter, the header has no room for that link.
        if list.len() < 200 {
            let mut pages = reader.walk(at, "prev");
            pages.reverse();
            assert_eq!(ids(&pages.concat()), expected, "{list}");
        }
    }
}

#[test]
fn every_page_is_in_the_plain_order() {
    for is_guarded in [false, true] {
        let spec = spec(is_guarded);
        let base = spec.document["servers"][0]["url"].as_str().unwrap();
        for instance in spec.binary().on_each_database() {
            let rng = &mut Rng::with_seed(seed() + u64::from(is_guarded));
            let service = start(instance, &data(rng));
            let stem = "x".repeat(599);
            for (scope, filters) in [
                ("all", String::new()),
                ("some", "filters=level!=5".to_owned()),
                ("all", format!("filters=title%3E{stem}a")),
                (
                    "some",
                    format!("filters=title%3C={stem}xaB,author%3E={stem}B"),
                ),
            ] {
                let reader = Reader(&service, Caller::with(json!({"org": "1", "scope": scope})));
                let list = format!("{base}/jobs?{filters}");
                let plain = &mut format!("{list}&limit=100&fields=id,{}", KEYS.join(","));
                let seen = reader.walk(plain, "next").concat();
                (0..CASES).for_each(|_| check(&reader, &list, &seen, rng));
            }
        }
    }
}
