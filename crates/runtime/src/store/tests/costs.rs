//! How much of a large table a page reads, as each database counts it.

use eads_model::abridged;

use super::fixture::{Fixture, query};
use super::tables::{KITE, KITE_OWNER, OWNER};
use crate::access::{Access, MemberAccess};
use crate::auth::Caller;
use crate::database::{Database, Dialect};
use crate::query::{Cursor, ListQuery, Start, Total};
use crate::resource::{Field, FieldKind, Form, Member, OnDelete, Resource, ToOne, View};
use crate::store::{Page, list};

const KITES: i64 = 30_000;

/// Each of 3,000 owners has ten kites, but that a tenth of the kites have neither owner nor colour.
const ROWS: &str = "
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
    INSERT INTO owners (created_at, updated_at, id, name, note)
    SELECT '2020-01-01T00:00:00Z', '2020-01-01T00:00:00Z', '' || i, 'n' || (i * 7 % 3001), '' || (i % 3) FROM n;
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30000)
    INSERT INTO kites (created_at, updated_at, id, label, flies, colour, owner)
    SELECT '2020-01-01T00:00:00Z', '2020-01-01T00:00:00Z', '' || i, 'k' || (i * 7 % 30011), i % 4 > 0,
        CASE WHEN i % 10 > 0 THEN 'c' || (i % 999) END, CASE WHEN i % 10 > 0 THEN '' || (i % 2999 + 1) END FROM n;
    DROP VIEW eads_totals;
    CREATE TABLE eads_totals AS SELECT 'kites' AS name, count(*) AS total FROM kites";

const POSTGRES_READS: &str = "SELECT CAST(sum(pg_stat_get_xact_tuples_returned(oid)) AS bigint)
    FROM pg_class WHERE relnamespace = 'public'::regnamespace";

/// The same tables, of which rules hide some kites, some owners, and the names of others.
static GUARDED_KITE: Resource = Resource {
    access: Access {
        read: Some("row.flies"),
        ..Access::OPEN
    },
    detail: &GUARDED_KITE_VIEW,
    summary: &GUARDED_KITE_VIEW,
    ..KITE
};
static GUARDED_KITE_VIEW: View = View {
    resource: &GUARDED_KITE,
    members: &[Member::new(&HELD_BY, Form::Nested(&GUARDED_OWNER_VIEW))],
};
static HELD_BY: Field = Field {
    name: KITE_OWNER.name,
    kind: FieldKind::ToOne(ToOne {
        column: "owner",
        more_columns: &[],
        target: &GUARDED_OWNER,
        required: false,
        replaceable: true,
        on_delete: OnDelete::Clear,
    }),
};
static GUARDED_OWNER: Resource = Resource {
    access: Access {
        read: Some("row.note != claims.sub"),
        members: &[MemberAccess {
            member: "name",
            read: Some("row.note != '2'"),
            write: None,
            set: None,
        }],
        ..Access::OPEN
    },
    ..OWNER
};
static GUARDED_OWNER_VIEW: View = View {
    resource: &GUARDED_OWNER,
    members: &[Member::new(OWNER.fields[2], Form::Value)],
};

async fn large() -> Fixture {
    let fixture = Fixture::new().await;
    let mut cx = fixture.context();
    let mut script = Vec::from_iter(ROWS.split(';').map(str::to_owned));
    if cx.session().dialect() == Dialect::Postgres {
        let ([label, its_tie], [colour, tie]) =
            (abridged::entries("label"), abridged::entries("colour"));
        script.push("DROP INDEX kites_by_label, kites_by_colour, kites_by_owner".to_owned());
        let indexes = [
            "(owner, seq)".to_owned(),
            "USING spgist (label)".to_owned(),
            "USING spgist (colour)".to_owned(),
            format!("({label}, {its_tie})"),
            format!("({colour}, {tie})"),
            format!("({colour} DESC NULLS LAST, {tie})"),
        ];
        script.push("ANALYZE owners".to_owned());
        script.extend(indexes.map(|index| format!("CREATE INDEX ON kites {index}")));
    }
    // On SQLite, the service keeps no statistics of a small table.
    script.push("ANALYZE kites".to_owned());
    for statement in &script {
        cx.session().execute(statement, &[]).await.unwrap();
    }
    cx.session().commit().await.unwrap();
    fixture
}

/// A page, and how many rows and entries of indexes PostgreSQL read for it. SQLite counts its
/// instructions, of which it takes at least two for a row.
async fn read(
    fixture: &Fixture,
    resource: &'static Resource,
    query: ListQuery<&'static str>,
) -> (Page<()>, i64) {
    let mut cx = fixture.reading_context();
    cx.set_caller(Some(Caller::new("0")));
    let so_far = async |cx: &mut crate::Context| match cx.session().dialect() {
        Dialect::Sqlite => i64::from(Database::sqlite_steps() / 2),
        Dialect::Postgres => {
            let sum = cx
                .session()
                .query_first(POSTGRES_READS, &[], |row| row.get(0));
            sum.await.unwrap().unwrap()
        }
    };
    let before = so_far(&mut cx).await;
    let listed = list::list(&mut cx, resource.summary, None, query).await;
    let cost = so_far(&mut cx).await - before;
    (Page::from_listed(listed.unwrap()), cost)
}

#[tokio::test]
async fn no_page_reads_a_whole_table_where_an_index_can_serve_it() {
    let fixture = large().await;
    let mut dear = Vec::new();
    let mut check = async |resource: &'static Resource, text: &str, query| {
        let (page, cost) = read(&fixture, resource, query).await;
        assert_eq!(page.len(), 20, "{text}");
        // Under a rule, SQLite first finds out that it leaves thousands of rows.
        let most = if resource.hides_rows() {
            KITES
        } else {
            KITES / 5
        };
        if cost > most {
            dear.push(format!("{text}: {cost}"));
        }
        page
    };
    let sorts = ["label", "colour", "owner.name", "owner.id"];
    let sorts = sorts.map(|sort| [format!("sort={sort}"), format!("sort=-{sort}")]);
    for sort in sorts.concat().into_iter().chain([String::new()]) {
        for offset in [0, KITES - 20, KITES - 50] {
            let text = format!("{sort}&limit=20&offset={offset}");
            check(&KITE, &text, query(&KITE, &text)).await;
        }
    }
    // SQLite's readers take new statistics in only with a new schema.
    for sql in ["ANALYZE owners", "CREATE VIEW analysed AS SELECT 1"] {
        let run = async |cx: &mut crate::Context| cx.session().execute(sql, &[]).await;
        fixture.request(run).await.unwrap();
    }
    for (resource, text) in [
        (&KITE, "sort=colour"),
        (&KITE, "sort=-label"),
        (&KITE, "sort=label&filters=label>=k5"),
        (&KITE, "sort=-colour&filters=colour<c5"),
        (&KITE, "sort=owner.name"),
        (&KITE, "sort=-owner.name,label"),
        (&GUARDED_KITE, "sort=owner.name"),
        (&GUARDED_KITE, "sort=-owner.name"),
    ] {
        let mut query = query(resource, &format!("{text}&limit=20"));
        let mut cursor = Cursor::FIRST;
        for page in 1..=2 {
            (query.paging.start, query.paging.total) = (Start::Cursor(cursor), Total::Skip);
            let text = format!("page {page} of {text}, under {:?}", resource.access.read);
            let page = check(resource, &text, query.clone()).await;
            cursor = page.next_cursor().unwrap().clone();
        }
    }
    assert!(dear.is_empty(), "{dear:#?}");

    // Where a filter leaves next to nothing, walking the sort's index would only add to the scan.
    let (_, scan) = read(&fixture, &KITE, query(&KITE, "filters=lines==1")).await;
    let sorted = query(&KITE, "filters=lines==1&sort=owner.name");
    let (_, sorted) = read(&fixture, &KITE, sorted).await;
    assert!(scan >= KITES && sorted < scan * 3 / 2, "{scan} {sorted}");
}
