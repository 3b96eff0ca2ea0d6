//! Compiles and runs the examples of `docs/handlers.md`.

use std::fs;
use std::sync::LazyLock;

use serde_json::json;

use support::{Binary, Project, Service, repository};

pub fn code_blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    let blocks = page.split(&opening).skip(1);
    blocks
        .map(|rest| rest.split_once("```").unwrap().0)
        .collect()
}

/// Writes each block of Rust to the file that its first line names.
pub fn write_code(project: &Project, page: &str) {
    for block in code_blocks(page, "rust") {
        let (first_line, code) = block.split_once('\n').unwrap();
        project.write(first_line.strip_prefix("// ").unwrap(), code);
    }
}

static EXAMPLES: LazyLock<Binary> = LazyLock::new(|| {
    let page = fs::read_to_string(repository("docs/handlers.md")).unwrap();
    let project = Project::generate("specs/books.yaml", &[]);
    for block in code_blocks(&page, "yaml") {
        let (key, entries) = block.split_once('\n').unwrap();
        let (before, after) = (format!("\n{key}\n"), format!("\n{key}\n{entries}"));
        project.replace("spec/books.yaml", &before, &after);
    }
    for page in ["books", "publishers"] {
        let spec = project.read("spec/books.yaml");
        let start = spec.find(&format!("A page of {page}.")).unwrap();
        let offer = spec[start..].replacen("content:\n", "content:\n        text/csv: {}\n", 1);
        let spec = spec[..start].to_owned() + &offer;
        project.write("spec/books.yaml", spec);
    }
    let list = "operationId: listBooks\n";
    let search = "        - {name: q, in: query, x-eads-search: [title], schema: {type: string}}\n";
    let spec = project.read("spec/books.yaml");
    let (before, after) = spec.split_at(spec.find(list).unwrap());
    let searched = after.replacen("parameters:\n", &format!("parameters:\n{search}"), 1);
    project.write("spec/books.yaml", format!("{before}{searched}"));
    project
        .regenerate(&[])
        .expect(0)
        .says("prune_tags")
        .says("src/handlers/tags.rs");
    write_code(&project, &page);
    project.cargo(&["fmt", "--check"]).expect(0);
    project.build()
});

fn start() -> Service {
    let instance = EXAMPLES.instance().env("QUOTA", "2");
    let data = json!({
        "authors": [{"id": "7", "name": "Ada"}],
        "tags": [{"id": "1", "name": "used"}, {"id": "2", "name": "spare"}, {"id": "3", "name": "dear"}],
        "books": [{"id": "1", "title": "Old", "inPrint": false, "author": {"id": "7"}, "tags": [{"id": "1"}]}],
    });
    instance.import(&data).expect(0);
    instance.start()
}

#[test]
fn a_wrapper_changes_the_input_and_its_error_rolls_back() {
    let service = start();
    let book = || json!({"data": {"title": "  New ", "author": {"id": "7"}}});
    assert_eq!(
        service.post("/v1/books", book()).expect(201).data()["title"],
        "New"
    );
    service.post("/v1/books", book()).expect(409);
    assert_eq!(
        service.get("/v1/authors/7").data()["books"]["totalCount"],
        2
    );
}

#[test]
fn a_download_goes_through_its_handler() {
    let service = start();
    let books =
        (2..=300).map(|id| json!({"id": id.to_string(), "title": "a", "inPrint": id % 2 == 0}));
    (service
        .instance()
        .import(&json!({"books": Vec::from_iter(books)})))
    .expect(0);
    let ids = |target| {
        let csv = service
            .request("GET", target)
            .header("accept", "text/csv")
            .send()
            .expect(200)
            .text();
        Vec::from_iter(
            csv.lines()
                .skip(1)
                .map(|line| line.split(',').next().unwrap().to_owned()),
        )
    };
    assert_eq!(
        ids("/v1/books"),
        Vec::from_iter((1..=150).map(|it| (2 * it).to_string()))
    );
    assert_eq!(ids("/v1/publishers"), ["a1", "b2"]);
}

#[test]
fn a_search_goes_through_its_handler() {
    let service = start();
    for title in ["Ölfilter", "Wolf", "Older"] {
        (service.post("/v1/books", json!({"data": {"title": title}}))).expect(201);
    }
    assert_eq!(service.get("/v1/books?q=%C3%B6lf").ids(), "2");
    // The handler leaves out the first book, which is not in print.
    assert_eq!(service.get("/v1/books?q=old").ids(), "4");
}

#[test]
fn a_wrapper_narrows_a_query_and_edits_an_answer() {
    let service = start();
    assert_eq!(service.get("/v1/books").data(), json!([]));
    assert_eq!(
        service.get("/v1/books/1").data()["title"],
        "Old (out of print)"
    );
    // The handler sees `inPrint`, though the client does not ask for it.
    let narrow = service.get("/v1/books/1?fields=title").data();
    let shown = json!({"id": "1", "href": "/v1/books/1", "title": "Old (out of print)"});
    assert_eq!(narrow, shown);
    assert_eq!(service.get("/v1/authors/7/books").data()[0]["title"], "Old");
}

#[test]
fn a_replacement_still_gets_envelope_fields_and_links() {
    let service = start();
    let page = service.get("/v1/publishers?limit=1&fields=id").expect(200);
    assert_eq!(
        page.data(),
        json!([{"id": "a1", "href": "/v1/publishers/a1"}])
    );
    assert_eq!(page.json()["meta"]["resourceType"], "Publisher");
    assert!(page.link("next").unwrap().contains("offset=1"));
    service.get("/v1/publishers?sort=name").expect(400);
    assert_eq!(
        service.get("/v1/publishers/b2").data()["name"],
        "Birch House"
    );
    service.get("/v1/publishers/c3").expect(404);
}

#[test]
fn a_plain_operation_runs_its_own_sql() {
    let service = start();
    let pruned = service.delete("/v1/tags/unused?keep=dear").expect(204);
    assert_eq!(pruned.header("pruned-count"), Some("1"));
    let left = service.get("/v1/tags?fields=id").data();
    assert_eq!([&left[0]["id"], &left[1]["id"]], ["1", "3"]);
}

#[test]
fn a_plain_operation_reads_rows_into_a_document() {
    let uses = start().get("/v1/tags/uses?fields=books").expect(200).json();
    assert_eq!(uses["data"], json!([{"books": 1}]));
    assert_eq!(uses["meta"]["resourceType"], "TagUse");
}

#[test]
fn an_anyhow_error_is_a_500_that_keeps_its_causes() {
    let fail = || -> eads_runtime::Result<()> { Err(anyhow::anyhow!("inner").context("outer"))? };
    let error = fail().unwrap_err();
    assert_eq!(error.status(), 500);
    let outer = error.source().unwrap();
    assert_eq!(
        format!("{outer}: {}", outer.source().unwrap()),
        "outer: inner"
    );
}
