//! Gives new ids to the rows whose ids do not fit a resource's new kind of id.

use super::model::Table;
use super::schema::Schema;
use super::sql::Dialect;
use crate::model::resources::IdKind;

/// Any text is a fit id of a counter, which a client must treat as opaque.
pub(super) fn is_needed(old: &Table, new: &Table) -> bool {
    old.ids != new.ids && new.ids != IdKind::Counter
}

/// The statements, for the tables of `schema` as they are before anything else changes.
pub(super) fn statements(
    dialect: Dialect,
    schema: &Schema<'_>,
    table: &Table,
    kind: IdKind,
) -> Vec<String> {
    let name = &table.name;
    let mut statements = vec![format!(
        "CREATE TEMPORARY TABLE eads_ids AS\n    {}",
        match kind {
            IdKind::Counter | IdKind::Integer => integers(dialect, name),
            IdKind::Uuid | IdKind::UuidSimple => uuids(dialect, table, kind),
        }
    )];
    statements.push("CREATE UNIQUE INDEX eads_ids__key ON eads_ids (old_id)".to_owned());
    if dialect == Dialect::Postgres {
        statements.push("SET CONSTRAINTS ALL DEFERRED".to_owned());
    }
    statements.push(replace(name, "id"));
    for relation in schema.values() {
        let columns = relation.columns.iter();
        let referring =
            columns.filter(|it| it.reference.is_some_and(|to| to.table.key == table.key));
        statements.extend(referring.map(|column| replace(relation.name, column.name)));
    }
    match (dialect, kind) {
        (Dialect::Postgres, _) => statements.push("SET CONSTRAINTS ALL IMMEDIATE".to_owned()),
        (Dialect::Sqlite, IdKind::Integer) => statements.push(format!(
            "UPDATE eads_counters SET last = last + (SELECT count(*) FROM eads_ids) \
             WHERE name = '{name}'"
        )),
        (Dialect::Sqlite, _) => {}
    }
    statements.push("DROP TABLE eads_ids".to_owned());
    statements
}

fn replace(table: &str, column: &str) -> String {
    format!(
        r#"UPDATE "{table}" SET "{column}" = eads_ids.new_id FROM eads_ids WHERE eads_ids.old_id = "{table}"."{column}""#
    )
}

/// The next numbers of the counter, in the order of creation.
fn integers(dialect: Dialect, table: &str) -> String {
    let next = match dialect {
        Dialect::Sqlite => format!(
            r#"(SELECT last FROM eads_counters WHERE name = '{table}') + row_number() OVER (ORDER BY "seq")"#
        ),
        Dialect::Postgres => format!(r#"nextval('"{table}__ids"')"#),
    };
    let integer = super::convert::integer_of_text(dialect, r#""id""#);
    format!(
        r#"SELECT "id" AS old_id, CAST({next} AS TEXT) AS new_id
    FROM "{table}" WHERE {integer} IS NULL ORDER BY "seq""#
    )
}

/// A UUID in the other spelling keeps its digits. Any other id gives way to a random one.
fn uuids(dialect: Dialect, table: &Table, kind: IdKind) -> String {
    let bare = r#"lower(replace("id", '-', ''))"#;
    let (is_uuid, random) = match dialect {
        Dialect::Sqlite => (
            format!("length({bare}) = 32 AND {bare} NOT GLOB '*[^0-9a-f]*'"),
            "lower(hex(randomblob(6)) || '4' || substr(hex(randomblob(2)), 2) || '8' \
             || substr(hex(randomblob(8)), 2))",
        ),
        Dialect::Postgres => (
            format!("{bare} ~ '^[0-9a-f]{{32}}$'"),
            "replace(gen_random_uuid()::text, '-', '')",
        ),
    };
    let groups = [(1, 8), (9, 4), (13, 4), (17, 4), (21, 12)];
    let groups = groups.map(|(start, length)| format!("substr(digits, {start}, {length})"));
    let spelled = match kind {
        IdKind::Uuid => groups.join(" || '-' || "),
        _ => "digits".to_owned(),
    };
    format!(
        r#"WITH eads_digits AS MATERIALIZED (
        SELECT "id", CASE WHEN {is_uuid} THEN {bare}
            ELSE {random} END AS digits
        FROM "{}"
    )
    SELECT "id" AS old_id, {spelled} AS new_id FROM eads_digits"#,
        table.name
    )
}
