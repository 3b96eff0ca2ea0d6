//! Two databases that differ only in what a caller may not see give that caller the same answers.

use std::sync::LazyLock;

use fastrand::Rng;
use regex::Regex;
use serde_json::{Map, Value, json};
use support::{Binary, Instance, Response, Service, write};

use super::{Caller, ORIGIN, Spec, start};

const REQUESTS: usize = 300;

/// In each collection the odd ids up to this are the caller's, and the even ones are hidden.
const IDS: u64 = 10;

const LONG_AGO: &str = "2020-01-01T00:00:00Z";
const COLLECTIONS: [&str; 6] = ["orgs", "people", "tags", "jobs", "notes", "jobs/steps"];
const WORDS: [&str; 3] = ["ash", "birch", "cedar"];

/// Each rule with its schema, and its member if it has one.
fn guards() -> [(&'static str, Option<&'static str>, Value); 7] {
    let own = "row.org.id == claims.org";
    let paid = "row.name == claims.sub";
    [
        (
            "Org",
            None,
            json!({"read": "row.id in claims.orgs", "update": "row.id == claims.org"}),
        ),
        ("Person", None, json!({"read": own, "write": own})),
        ("Tag", None, json!({"read": own, "write": own})),
        (
            "Job",
            None,
            json!({"read": format!("{own} || row.open"), "write": own}),
        ),
        (
            "Note",
            None,
            json!({"read": "readable(row.job)", "write": "row.job.org.id == claims.org"}),
        ),
        (
            "PersonSummary",
            Some("salary"),
            json!({"read": paid, "write": paid}),
        ),
        (
            "JobSummary",
            Some("level"),
            json!({"read": "scope('finance')", "write": "authenticated"}),
        ),
    ]
}

fn guarded(profile: &'static str, without: Option<usize>) -> Spec {
    let mut spec = Spec::new(profile);
    for (index, (schema, member, mut rules)) in guards().into_iter().enumerate() {
        if without == Some(index) {
            rules["read"] = "true".into();
        }
        match member {
            Some(member) => spec.member(schema, member)["x-eads-access"] = rules,
            None => drop(spec.guard(schema, rules)),
        }
    }
    spec.member("JobSummary", "author")["x-eads-set"] = "claims.sub".into();
    for (path, searched) in [("/people", "name"), ("/jobs", "title"), ("/notes", "text")] {
        let search = json!({"name": "q", "in": "query", "x-eads-search": [searched], "schema": {"type": "string"}});
        let declared = spec.document["paths"][path]["get"]["parameters"].as_array_mut();
        declared.unwrap().push(search);
    }
    // The client chooses ids, so that new rows get the same ones in both databases.
    let mut id = spec.schema("Resource")["properties"]["id"].clone();
    id["readOnly"] = false.into();
    for name in [
        "NewOrg",
        "NewPerson",
        "NewJob",
        "NewTag",
        "NewNote",
        "NewStep",
    ] {
        spec.schema(name)["properties"]["id"] = id.clone();
    }
    spec
}

impl Spec {
    fn id(&self, number: u64) -> Value {
        match self.profile {
            "hypermedia" => format!("{number:032x}").into(),
            "data-errors" => number.into(),
            _ => number.to_string().into(),
        }
    }

    fn segment(&self, number: u64) -> String {
        self.id(number).to_string().replace('"', "")
    }

    fn base_path(&self) -> &str {
        let url = self.document["servers"][0]["url"].as_str().unwrap();
        url.strip_prefix(ORIGIN).unwrap()
    }

    fn resolve<'s>(&'s self, schema: &'s Value) -> &'s Value {
        match (schema["$ref"].as_str(), &schema["allOf"][0]) {
            (Some(target), _) => self.resolve(self.document.pointer(&target[1..]).unwrap()),
            (None, Value::Null) => schema,
            (None, wrapped) => self.resolve(wrapped),
        }
    }
}

/// What the caller sees comes from `seen`, and all else from `unseen`.
fn world(spec: &Spec, mut seen: Rng, mut unseen: Rng) -> Value {
    let own = Vec::from_iter((1..=IDS).step_by(2));
    // The first of each kind is always there, so that there is something to link to.
    let hidden = COLLECTIONS
        .map(|_| Vec::from_iter((2..=IDS).step_by(2).filter(|id| *id == 2 || unseen.bool())));
    let [orgs, people, tags, jobs, ..] = &hidden;
    let link = |id: Option<&u64>| id.map_or(Value::Null, |id| json!({"id": spec.id(*id)}));
    let maybe = |rng: &mut Rng, ids: &[u64]| link(rng.choice(ids).filter(|_| rng.u8(..4) > 0));
    let times = match spec.profile {
        "problem" => ["created", "modified"],
        _ => ["createdAt", "updatedAt"],
    };
    let mut data = Map::new();
    for (collection, hidden) in COLLECTIONS.into_iter().zip(&hidden) {
        let mut rows = Vec::new();
        for id in (1..=IDS).filter(|id| own.contains(id) || hidden.contains(id)) {
            let is_seen = own.contains(&id);
            let mut secret = unseen.fork();
            let rng = &mut if is_seen { seen.fork() } else { unseen.fork() };
            let word = rng.choice(WORDS);
            let org = if is_seen {
                link(Some(&1))
            } else {
                maybe(&mut secret, orgs)
            };
            let mut row = match collection {
                "orgs" => json!({"name": word}),
                "people" if id <= 3 => json!({"name": "me", "salary": rng.u8(..3), "org": org}),
                "people" => json!({"name": word, "salary": secret.u8(..3), "org": org}),
                "tags" => json!({"name": word, "org": org}),
                // A step has no rule of its own: it is hidden with its job.
                "jobs/steps" => {
                    json!({"text": word, "job": link(if is_seen { Some(&id) } else { rng.choice(jobs) })})
                }
                "notes" => {
                    json!({"text": word, "job": link(rng.choice(if is_seen { &own } else { jobs }))})
                }
                _ => {
                    // The last is another organisation's, and open to all.
                    let is_foreign = id == IDS - 1;
                    let mut linked = Vec::from_iter(own.iter().filter(|_| rng.bool()));
                    linked.extend(tags.iter().filter(|_| secret.bool()));
                    json!({
                        "title": word,
                        "level": secret.u8(..3),
                        "open": is_foreign || is_seen && rng.bool(),
                        "org": if is_foreign { maybe(&mut secret, orgs) } else { org },
                        "lead": if rng.bool() { link(rng.choice(&own)) } else { maybe(&mut secret, people) },
                        "tags": Vec::from_iter(linked.into_iter().map(Some).map(link)),
                    })
                }
            };
            row["id"] = spec.id(id);
            times.iter().for_each(|time| row[time] = LONG_AGO.into());
            rows.push(row);
        }
        data.insert(collection.to_owned(), rows.into());
    }
    data.into()
}

/// Makes up requests from the document.
struct Client<'s> {
    spec: &'s Spec,
    rng: Rng,
    last_id: u64,
}

struct Call {
    method: String,
    target: String,
    condition: Option<(&'static str, &'static str)>,
    body: Option<Value>,
}

/// The collection behind a path's segment or a member.
fn collection_of(name: &str) -> &str {
    match name {
        "org" => "orgs",
        "lead" => "people",
        "job" => "jobs",
        other => other,
    }
}

fn query_paths(collection: &str) -> &'static [&'static str] {
    match collection {
        "people" => &[
            "name",
            "salary",
            "org.id",
            "org.name",
            "jobs.totalCount",
            "jobs.level",
        ],
        "jobs" => &[
            "title",
            "level",
            "lead",
            "lead.id",
            "lead.name",
            "lead.salary",
            "org.id",
            "org.name",
            "tags.totalCount",
            "tags.name",
            "notes.totalCount",
        ],
        "tags" => &["name", "org.id", "jobs.totalCount", "jobs.title"],
        "notes" | "steps" => &["text", "job.id", "job.title", "job.level"],
        _ => &["id", "name"],
    }
}

impl Client<'_> {
    fn call(&mut self) -> Call {
        let paths = self.spec.document["paths"].as_object().unwrap();
        let (path, item) = self.rng.choice(paths).unwrap();
        let is_read = self.rng.u8(..5) < 3;
        let methods = item
            .as_object()
            .unwrap()
            .iter()
            .filter(|(method, _)| *method != "parameters" && (*method == "get") == is_read);
        let Some((method, operation)) = self.rng.choice(Vec::from_iter(methods)) else {
            return self.call();
        };
        let mut names = path
            .rsplit('/')
            .filter(|it| !it.starts_with('{') && *it != "batch");
        let collection = collection_of(names.next().unwrap());
        let id = self.spec.segment(self.number());
        let declared = operation["parameters"].as_array().into_iter().flatten();
        let query = declared.filter_map(|it| {
            let name = self.spec.resolve(it)["name"].as_str().unwrap();
            Some(format!("{name}={}", self.parameter(name, collection)?))
        });
        let query = Vec::from_iter(query).join("&");
        let body = operation.pointer("/requestBody/content/application~1json/schema");
        let conditions = [
            ("if-match", "*"),
            ("if-match", "\"stale\""),
            ("if-none-match", "*"),
        ];
        Call {
            method: method.to_uppercase(),
            target: format!(
                "{}{}?{query}",
                self.spec.base_path(),
                path.replace("{id}", &id)
                    .replace("{stepId}", &id)
                    .replace("{step_id}", &id)
            ),
            condition: self
                .rng
                .choice(conditions)
                .filter(|_| self.rng.u8(..6) == 0),
            body: body.map(|schema| self.value(schema, collection)),
        }
    }

    /// Mostly one that the caller sees.
    fn number(&mut self) -> u64 {
        2 * self.rng.u64(..IDS / 2) + 1 + u64::from(self.rng.u8(..5) == 0)
    }

    fn parameter(&mut self, name: &str, collection: &str) -> Option<String> {
        let path = self.rng.choice(query_paths(collection)).unwrap();
        let value = match name {
            "fields" => path.split('.').next().unwrap().to_owned(),
            "sort" => format!("{}{path}", self.rng.choice(["", "-"]).unwrap()),
            "filters" => {
                let operand = match path.rsplit('.').next().unwrap() {
                    "id" => self.spec.segment(self.number()),
                    "name" | "title" | "text" => self.rng.choice(WORDS).unwrap().to_owned(),
                    _ => self.rng.u8(..3).to_string(),
                };
                let operator = self.rng.choice(["==", "!=", "%3E", "%3C="]).unwrap();
                format!("{path}{operator}{operand}")
            }
            "q" => self.rng.choice(WORDS).unwrap()[..2].to_owned(),
            "limit" => self.rng.u8(1..4).to_string(),
            "offset" if self.rng.bool() => self.rng.u8(..7).to_string(),
            _ => return None,
        };
        (self.rng.u8(..5) < 2).then_some(value)
    }

    /// `name` is that of the member, or else that of the collection.
    fn value(&mut self, schema: &Value, name: &str) -> Value {
        let (spec, is_nullable) = (self.spec, schema["nullable"] == true);
        let schema = spec.resolve(schema);
        let number = if name == "org" && self.rng.u8(..4) > 0 {
            1
        } else {
            self.number()
        };
        match schema["type"].as_str().unwrap() {
            _ if is_nullable && self.rng.u8(..6) == 0 => Value::Null,
            "string" if schema["format"] == "uri" => {
                let (base, id) = (spec.base_path(), spec.segment(number));
                format!("{ORIGIN}{base}/{}/{id}", collection_of(name)).into()
            }
            "string" => json!(self.rng.choice(WORDS)),
            "integer" => self.rng.u8(..3).into(),
            "boolean" => self.rng.bool().into(),
            "array" => {
                Vec::from_iter((0..self.rng.u8(1..3)).map(|_| self.value(&schema["items"], name)))
                    .into()
            }
            _ if std::ptr::eq(
                schema,
                &spec.document["components"]["schemas"]["Identifier"],
            ) =>
            {
                json!({"id": spec.id(number)})
            }
            _ => {
                let mut object = json!({});
                for (member, inner) in schema["properties"].as_object().unwrap() {
                    let is_required = (schema["required"].as_array())
                        .is_some_and(|it| it.contains(&json!(member)));
                    let odds = if ["author", "salary"].contains(&member.as_str()) {
                        8
                    } else {
                        2
                    };
                    if member == "id" {
                        self.last_id += 1;
                        object["id"] = spec.id(self.last_id);
                    } else if ["data", "items", "results"].contains(&member.as_str()) {
                        object[member] = self.value(inner, name);
                    } else if is_required || member == "org" || self.rng.u8(..odds) == 0 {
                        object[member] = self.value(inner, member);
                    }
                }
                object
            }
        }
    }
}

/// All of an answer, less the clock and the signatures of cursors.
fn told(response: &Response, with_tag: bool) -> String {
    static NOW: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(2020-01-01T)|20\d\d-\d\d-\d\dT[\d:.]*").unwrap());
    static VOLATILE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"("(responseTime|date|instance|requestId)": ?"?|(cursor|page)=)[^",&>}]*"#)
            .unwrap()
    });
    let body = VOLATILE.replace_all(&response.text(), "$1").into_owned();
    let timeless = NOW.replace_all(&body, "$1");
    let mut headers = vec!["link", "location", "content-type", "x-total-count"];
    // An earlier version's tag also covers the newest representation.
    if timeless == body && with_tag {
        headers.push("etag");
    }
    let headers = headers
        .into_iter()
        .map(|name| response.header(name).unwrap_or_default());
    let headers = VOLATILE
        .replace_all(&Vec::from_iter(headers).join("\n"), "$1")
        .into_owned();
    format!("{}\n{headers}\n{timeless}", response.status)
}

/// The answer to a call, the page after it, and the same as a download.
fn answers(service: &Service, caller: &Caller, call: &Call, with_tag: bool) -> (u16, String) {
    let told = |response: &Response| told(response, with_tag);
    let mut request = caller.request(service, &call.method, &call.target);
    if let Some((name, value)) = call.condition {
        request = request.header(name, value);
    }
    if let Some(body) = &call.body {
        request = request.json(body.clone());
    }
    let response = request.send();
    let next = response
        .link("next")
        .and_then(|url| url.strip_prefix(ORIGIN));
    let next = next.map(|target| told(&caller.get(service, target)));
    let download = (call.method == "GET").then(|| {
        let request = caller.request(service, "GET", &call.target);
        told(&request.header("accept", "text/csv").send())
    });
    let more = String::from_iter(next.into_iter().chain(download));
    (response.status, told(&response) + &more)
}

/// The statuses of the answers, or the first call that tells the databases apart.
fn compare(spec: &Spec, twins: [Instance; 2], seed: u64) -> Result<Vec<(String, u16)>, String> {
    let mut unseen = Rng::with_seed(!seed);
    let services = twins.map(|it| {
        let rows = world(spec, Rng::with_seed(seed), unseen.fork());
        write(&it.folder().join("world.json"), rows.to_string());
        (it.run(&["import", "world.json", "--api-version", spec.base_path()])).expect(0);
        start(it, &json!({}))
    });
    let orgs = Vec::from_iter((1..=IDS).step_by(2).map(|id| spec.id(id)));
    let caller = Caller::with(json!({"sub": "me", "org": spec.id(1), "orgs": orgs}));
    let mut client = Client {
        spec,
        rng: Rng::with_seed(seed),
        last_id: 100,
    };
    let has_versions = services[1]
        .get(spec.base_path())
        .header("deprecation")
        .is_some();
    let mut statuses = Vec::new();
    for _ in 0..REQUESTS {
        let call = client.call();
        let [one, other] = services
            .each_ref()
            .map(|it| answers(it, &caller, &call, !has_versions));
        if one != other || one.0 == 500 {
            let Call {
                method,
                target,
                body,
                ..
            } = call;
            return Err(format!(
                "{method} {target} {}\n{}\n\n{}",
                json!(body),
                one.1,
                other.1
            ));
        }
        statuses.push((call.method, one.0));
    }
    Ok(statuses)
}

fn holds_under(profile: &'static str) {
    let spec = guarded(profile, None);
    let binary = spec.binary();
    let twins = binary
        .on_each_database()
        .into_iter()
        .zip(binary.on_each_database());
    for (twins, seed) in twins.zip(super::seed()..) {
        let statuses =
            compare(&spec, twins.into(), seed).unwrap_or_else(|call| panic!("seed {seed}: {call}"));
        let count = |is_read, wanted: std::ops::Range<u16>| {
            let fits = |(method, status): &&(String, u16)| {
                (method == "GET") == is_read && wanted.contains(status)
            };
            statuses.iter().filter(fits).count()
        };
        let counts = [
            count(true, 200..300),
            count(false, 200..300),
            count(false, 403..404),
            count(true, 404..405),
        ];
        assert!(
            counts[0] > 50 && counts[1] > 15 && counts[2] > 5 && counts[3] > 5,
            "{counts:?}"
        );
    }
}

#[test]
fn hidden_data_changes_no_answer_under_eads() {
    holds_under("eads");
}

#[test]
fn hidden_data_changes_no_answer_under_hypermedia() {
    holds_under("hypermedia");
}

#[test]
fn hidden_data_changes_no_answer_under_result() {
    holds_under("result");
}

#[test]
fn hidden_data_changes_no_answer_under_problem() {
    holds_under("problem");
}

#[test]
fn hidden_data_changes_no_answer_under_data_errors() {
    holds_under("data-errors");
}

/// The next version, which has the rules under other names, and has dropped a member and an operation.
fn renamed(spec: &Spec) -> Spec {
    let members = [
        ("Person", "salary", "pay"),
        ("Job", "level", "grade"),
        ("Job", "lead", "chief"),
        ("Job", "open", "public"),
        ("Job", "notes", "remarks"),
    ];
    let words = members.iter().map(|it| (it.1, it.2)).chain([
        ("Note", "Remark"),
        ("NoteSummary", "RemarkSummary"),
        ("steps", "stages"),
    ]);
    let text = words.fold(spec.document.to_string(), |text, (old, new)| {
        let word = Regex::new(&format!(r"\b{old}\b")).unwrap();
        word.replace_all(&text, new).into_owned()
    });
    let mut next = Spec {
        document: serde_json::from_str(&text).unwrap(),
        ..spec.clone()
    };
    let base_path = spec.base_path().replace("v1", "v2");
    next.document["servers"][0]["url"] = format!("{ORIGIN}{base_path}").into();
    next.schema("Remark")["x-eads-renamed-from"] = "Note".into();
    for (resource, old, new) in members {
        let summary = format!("{resource}Summary");
        let is_in_summary = next
            .schema(&summary)
            .to_string()
            .contains(&format!("\"{new}\":"));
        next.member(if is_in_summary { &summary } else { resource }, new)["x-eads-renamed-from"] =
            old.into();
    }
    let schemas = next.document["components"]["schemas"]
        .as_object()
        .unwrap()
        .keys();
    let of_notes = schemas.filter(|it| it.contains("Note") || it.contains("Remark"));
    let mut pointers = Vec::from_iter(of_notes.map(|it| format!("/components/schemas/{it}")));
    pointers.push("/paths/~1remarks".to_owned());
    for pointer in &pointers {
        let node = next.document.pointer_mut(pointer).unwrap();
        let text = node
            .to_string()
            .replace(r#""required":["text","#, r#""required":["#);
        *node = serde_json::from_str(&text.replace(r#""text""#, r#""wording""#)).unwrap();
    }
    next.document["paths"]["/tags/{id}"]
        .as_object_mut()
        .unwrap()
        .shift_remove("delete")
        .unwrap();
    next
}

/// Each answer of a version that is served through a later one is what it would give alone, although
/// only the later one has the rules and the hidden data differs.
#[test]
fn an_earlier_version_answers_as_it_would_alone_under_the_newest_rules() {
    for (profile, seed) in ["eads", "hypermedia", "result", "problem", "data-errors"]
        .into_iter()
        .zip(super::seed()..)
    {
        let spec = guarded(profile, None);
        let folder = tempfile::TempDir::new().unwrap();
        let (first, mut open) = (folder.path().join("v1.json"), spec.clone());
        for (schema, member, _) in guards() {
            let holder = match member {
                Some(member) => open.member(schema, member),
                None => open.schema(schema),
            };
            holder
                .as_object_mut()
                .unwrap()
                .shift_remove("x-eads-access")
                .unwrap();
        }
        write(&first, open.document.to_string());
        let flags = [
            "--profile",
            profile,
            "--allow-violations",
            "--previous",
            first.to_str().unwrap(),
        ];
        let binaries = [
            spec.binary(),
            Binary::served_text(&renamed(&spec).document.to_string(), &flags),
        ];
        // The profiles take turns on the databases.
        let twins = binaries.each_ref().map(|it| {
            let mut instances = it.on_each_database();
            instances.swap_remove(seed as usize % instances.len())
        });
        let statuses = compare(&spec, twins, seed)
            .unwrap_or_else(|call| panic!("{profile}, seed {seed}: {call}"));
        assert!(
            statuses.iter().filter(|it| it.1 < 300).count() > 70,
            "{statuses:?}"
        );
    }
}

#[test]
fn without_any_one_guard_the_databases_are_told_apart() {
    for (index, guard) in guards().iter().enumerate() {
        let spec = guarded("eads", Some(index));
        let binary = spec.binary();
        let outcome = compare(&spec, [binary.instance(), binary.instance()], 1);
        assert!(outcome.is_err(), "{guard:?}");
    }
}
