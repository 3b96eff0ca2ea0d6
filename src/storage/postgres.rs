//! A migration for PostgreSQL, which alters tables in place.

use std::collections::HashSet;

use eads_model::abridged;

use super::model::ColumnType;
use super::names::{OWNER_COLUMN, TARGET_COLUMN, derived};
use super::plan::Step;
use super::schema::{Column, Fixture, IndexPurpose, Relation, Role};
use super::search::Searches;
use super::sql::Dialect::Postgres;
use super::sql::{Script, item_lines, rename_steps};
use super::totals::Totals;
use crate::model::resources::Indexing;

/// Text compares by code point, as it does in SQLite, whatever the database's locale is.
const TEXT: &str = r#"TEXT COLLATE "C""#;

pub(super) fn script(step: &Step<'_>) -> String {
    let compound = |on: &Relation<'_>| Fixture::compound(on, hash, r#", "seq""#);
    let (stale_indexes, fresh_indexes) = step.fixtures(indexes, compound, |_| false);
    let (stale_rules, fresh_rules) = step.fixtures(constraints, |_| Vec::new(), |_| false);
    let dropped = Vec::from_iter(step.dropped().map(|it| format!(r#""{}""#, it.name))).join(", ");
    let totals = Totals::new(step, Postgres, &HashSet::new());
    let searches = Searches::new(step, Postgres, &HashSet::new());

    let mut script = Script::default();
    totals.stop(&mut script);
    searches.stop(&mut script);
    step.prepare(Postgres, &mut script);
    script.paragraph("Drop the constraints that change.", stale_rules);
    script.paragraph("Drop the indexes that change.", stale_indexes);
    script.paragraph(
        "Drop tables.",
        (!dropped.is_empty()).then(|| format!("DROP TABLE {dropped}")),
    );
    script.paragraph("Rename tables.", rename_tables(step));
    for relation in step.created() {
        script.paragraph(&relation.comment, create_table(relation));
    }
    for (old, new) in step.kept() {
        script.paragraph(&format!("Alter `{}`.", new.name), alter(step, old, new));
    }
    step.finish_links(&mut script);
    script.paragraph("Create indexes.", fresh_indexes);
    script.paragraph("Add constraints.", fresh_rules);
    searches.start(&mut script);
    totals.start(&mut script);
    script.into_text()
}

fn create_table(relation: &Relation<'_>) -> Vec<String> {
    let name = relation.name;
    let columns = relation.columns.iter().map(|column| {
        let (storage, not_null) = (storage(column), column.not_null());
        (
            format!(r#""{}" {storage}{not_null}"#, column.name),
            column.comment.clone(),
        )
    });
    let primary_key = format!(r#"CONSTRAINT "{name}__pkey" PRIMARY KEY"#);
    let create = |items: Vec<_>| format!("CREATE TABLE \"{name}\" (\n{})", item_lines(&items));
    if relation.role == Role::Join {
        let key = format!(r#"{primary_key} ("{OWNER_COLUMN}", "{TARGET_COLUMN}")"#);
        return vec![create(columns.chain([(key, None)]).collect())];
    }
    let identity = format!(r#"GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "{name}__seq")"#);
    let order = Some("the order of creation".to_owned());
    let common = [
        (format!(r#""seq" BIGINT {identity} {primary_key}"#), order),
        (
            format!(r#""id" {TEXT} NOT NULL CONSTRAINT "{name}__id__key" UNIQUE"#),
            None,
        ),
        (r#""created_at" TIMESTAMPTZ NOT NULL"#.to_owned(), None),
        (r#""updated_at" TIMESTAMPTZ NOT NULL"#.to_owned(), None),
    ];
    vec![
        create(common.into_iter().chain(columns).collect()),
        format!(r#"CREATE SEQUENCE "{name}__ids" OWNED BY "{name}"."id""#),
    ]
}

fn storage(column: &Column<'_>) -> &'static str {
    match column.holds.value {
        ColumnType::Integer => "BIGINT",
        ColumnType::Number => "DOUBLE PRECISION",
        ColumnType::Boolean => "BOOLEAN",
        ColumnType::Timestamp | ColumnType::TimestampMillis | ColumnType::TimestampMicros => {
            "TIMESTAMPTZ"
        }
        ColumnType::Decimal | ColumnType::DecimalString => "NUMERIC",
        ColumnType::Bytes => "BYTEA",
        _ => TEXT,
    }
}

/// A B-tree refuses an entry of more than some 2,700 bytes. So long text is searched through a
/// radix tree, sorted by its start, and kept unique by its hash.
fn indexes(relation: &Relation<'_>, column: &Column<'_>) -> Vec<Fixture> {
    use IndexPurpose::{Ascending, Descending, Search, Unique};
    let (name, holds) = (column.name, &column.holds);
    let tie = match relation.role {
        Role::Resource => "seq",
        Role::Join => OWNER_COLUMN,
    };
    // Bytes have no radix tree, and are seldom asked for but by equality.
    let method = if holds.value == ColumnType::Bytes {
        "hash"
    } else {
        "spgist"
    };
    let radix = (Search, format!(r#"USING {method} ("{name}")"#));
    let mut wanted = match (holds.index, holds.long) {
        (Indexing::None, _) => return Vec::new(),
        (Indexing::Indexed, false) => vec![(Search, format!(r#"("{name}", "{tie}")"#))],
        (Indexing::Unique, false) => vec![(Unique, format!(r#"("{name}")"#))],
        (Indexing::Indexed, true) => vec![radix],
        (Indexing::Unique, true) => vec![radix, (Unique, format!("({})", hash(column)))],
    };
    let mut sorted = (!holds.long).then(|| [format!(r#""{name}""#), r#""seq""#.to_owned()]);
    if holds.abridged {
        let [start, tie] = sorted.insert(abridged::entries(name));
        wanted.push((Ascending, format!("({start}, {tie})")));
    }
    // Unset values come last in both directions, and an index read backwards has them first.
    if let Some([value, tie]) = sorted.filter(|_| !holds.required && column.reference.is_none()) {
        wanted.push((Descending, format!("({value} DESC NULLS LAST, {tie})")));
    }
    let index = |(purpose, sql): (_, String)| Fixture::index(relation, column, purpose, &sql);
    wanted.into_iter().map(index).collect()
}

fn hash(column: &Column<'_>) -> String {
    let name = column.name;
    match column.holds.value {
        ColumnType::Bytes => format!(r#"sha256("{name}")"#),
        ColumnType::Decimal | ColumnType::DecimalString => {
            format!(r#"sha256(CAST(CAST(trim_scale("{name}") AS TEXT) AS BYTEA))"#)
        }
        _ => format!(r#"sha256(decode(replace("{name}", '\', '\\'), 'escape'))"#),
    }
}

/// Foreign keys are deferrable, for imports that come in any order.
fn constraints(relation: &Relation<'_>, column: &Column<'_>) -> Vec<Fixture> {
    let (table, name) = (relation.name, column.name);
    let check =
        (column.choices(Postgres)).map(|list| ("check", format!(r#"CHECK ("{name}" {list})"#)));
    let key = (column.reference).map(|to| {
        (
            "fkey",
            format!(r#"FOREIGN KEY ("{name}") {} DEFERRABLE"#, to.clause()),
        )
    });
    let constraint = |(purpose, rule)| {
        let constraint = derived(table, name, purpose);
        let add = format!("ALTER TABLE \"{table}\" ADD CONSTRAINT \"{constraint}\"\n    {rule}");
        let drop = format!(r#"ALTER TABLE "{table}" DROP CONSTRAINT "{constraint}""#);
        Fixture::new(relation, &[column], add, drop)
    };
    check.into_iter().chain(key).map(constraint).collect()
}

/// What is named after a table follows it.
fn rename_tables(step: &Step<'_>) -> Vec<String> {
    let all = step.renames(|_| true);
    let resources = step.renames(|role| role == Role::Resource);
    let groups = [
        ("TABLE", "", &all),
        ("INDEX", "__pkey", &all),
        ("INDEX", "__id__key", &resources),
        ("SEQUENCE", "__seq", &resources),
        ("SEQUENCE", "__ids", &resources),
    ];
    let statements = groups.into_iter().flat_map(|(kind, suffix, steps)| {
        (steps.iter()).map(move |(from, to)| {
            format!(r#"ALTER {kind} "{from}{suffix}" RENAME TO "{to}{suffix}""#)
        })
    });
    statements.collect()
}

fn alter(step: &Step<'_>, old: &Relation<'_>, new: &Relation<'_>) -> Vec<String> {
    let table = new.name;
    let dropped = (old.columns.iter().filter(|it| new.get(it.key).is_none()))
        .map(|it| format!(r#"ALTER TABLE "{table}" DROP COLUMN "{}""#, it.name));
    let renamed = (rename_steps(new.column_names(old)).into_iter())
        .map(|(from, to)| format!(r#"ALTER TABLE "{table}" RENAME COLUMN "{from}" TO "{to}""#));
    let altered = (new.columns.iter()).flat_map(|it| alter_column(step, new, it, old.get(it.key)));
    dropped.chain(renamed).chain(altered).collect()
}

fn alter_column(
    step: &Step<'_>,
    relation: &Relation<'_>,
    column: &Column<'_>,
    earlier: Option<&Column<'_>>,
) -> Vec<String> {
    let (table, name, stored_as) = (relation.name, column.name, storage(column));
    let alter = format!(r#"ALTER TABLE "{table}" ALTER COLUMN "{name}""#);
    let was_required = earlier.is_some_and(|it| it.holds.required);
    let mut statements = Vec::new();
    if earlier.is_none() {
        statements.push(format!(
            r#"ALTER TABLE "{table}" ADD COLUMN "{name}" {stored_as}"#
        ));
    }
    if was_required && !column.holds.required {
        statements.push(format!("{alter} DROP NOT NULL"));
    }
    let refill = step.refill(Postgres, relation, column, earlier.map(|it| (it, name)));
    // Unlike an UPDATE, `USING` leaves no dead rows; but it cannot look at another table.
    let advice = match (refill, column.reference) {
        (Some(value), None) => {
            statements.push(format!("{alter} TYPE {stored_as}\n    USING {value}"));
            ""
        }
        (Some(value), Some(_)) => {
            statements.push(format!(r#"UPDATE "{table}" SET "{name}" = {value}"#));
            ""
        }
        (None, _) => "-- If rows have no value for it, give them one here with an UPDATE.\n",
    };
    if column.holds.required && !was_required {
        statements.push(format!("{advice}{alter} SET NOT NULL"));
    }
    statements
}
