//! PostgreSQL's catalogue. It is read from `pg_catalog`, as `information_schema` hides the
//! constraints of a table from whoever can only select from it.

use std::collections::HashMap;

use serde::de::DeserializeOwned;

use super::{Action, Catalogue, Column, Constraint, Fill, ForeignKey, Rights, Scope};
use super::{Table, TableKind, Type, tokens};
use crate::Result;
use crate::database::{Dialect, Row, Session, SqlValue};

const SCHEMAS: &str = "SELECT to_json(current_schemas(false)), to_json(ARRAY(
    SELECT nspname FROM pg_namespace
    WHERE nspname !~ '^pg_' AND nspname <> 'information_schema' ORDER BY 1))";

/// The tables of a scope, which the statements below go on from.
const WANTED: &str = "WITH wanted AS (
    SELECT c.oid, relname, relkind, relispartition, relrowsecurity, nspname,
        has_schema_privilege(n.oid, 'USAGE') AS usable,
        CASE WHEN relkind IN ('r', 'p') THEN 28 ELSE pg_relation_is_updatable(c.oid, true) END AS events
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND (nspname = ANY(current_schemas(false)) OR nspname = ANY($1::text[]))
    AND (cardinality($2::text[]) = 0 OR relname = ANY($2::text[])))";

/// The bits of `events` are 4 for an update, 8 for an insert and 16 for a delete.
const TABLES: &str = "SELECT w.oid::int8, nspname, relname, relkind IN ('r', 'p'),
        (SELECT parent.relname FROM pg_inherits JOIN pg_class parent ON parent.oid = inhparent
            WHERE inhrelid = w.oid AND w.relispartition),
        EXISTS (SELECT FROM pg_depend
            WHERE classid = 'pg_class'::regclass AND objid = w.oid AND deptype = 'e'),
        obj_description(w.oid, 'pg_class'),
        usable AND events & 16 > 0 AND has_table_privilege(w.oid, 'DELETE'), w.relrowsecurity
    FROM wanted w ORDER BY nspname, w.relname";

const COLUMNS: &str = "SELECT w.oid::int8, attname, format_type(atttypid, atttypmod),
        atttypid::int8, atttypmod, attnotnull, pg_get_expr(adbin, adrelid),
        attgenerated <> '' OR attidentity = 'a', attidentity = 'd', col_description(w.oid, attnum),
        usable AND has_column_privilege(w.oid, attnum, 'SELECT'),
        usable AND events & 8 > 0 AND has_column_privilege(w.oid, attnum, 'INSERT'),
        usable AND events & 4 > 0 AND has_column_privilege(w.oid, attnum, 'UPDATE')
    FROM wanted w JOIN pg_attribute ON attrelid = w.oid AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum ORDER BY attnum";

const UNIQUE: &str = "SELECT w.oid::int8, i.relname, indisprimary, to_json(ARRAY(
        SELECT attname FROM unnest(indkey::int2[]) WITH ORDINALITY AS part(number, place)
        JOIN pg_attribute ON attrelid = w.oid AND attnum = number
        WHERE place <= indnkeyatts ORDER BY place))
    FROM wanted w JOIN pg_index ON indrelid = w.oid JOIN pg_class i ON i.oid = indexrelid
    WHERE indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL ORDER BY i.relname";

/// A key to a partitioned table has a copy for each partition, which is passed over.
const CONSTRAINTS: &str = "SELECT w.oid::int8, conname, to_json(ARRAY(
        SELECT attname FROM unnest(conkey) WITH ORDINALITY AS part(number, place)
        JOIN pg_attribute ON attrelid = conrelid AND attnum = number ORDER BY place)),
        CASE WHEN convalidated THEN pg_get_expr(conbin, conrelid) END,
        target.relname, home.nspname, to_json(ARRAY(
        SELECT attname FROM unnest(confkey) WITH ORDINALITY AS part(number, place)
        JOIN pg_attribute ON attrelid = confrelid AND attnum = number ORDER BY place)),
        confdeltype::text
    FROM wanted w JOIN pg_constraint c ON conrelid = w.oid AND contype IN ('c', 'f')
    LEFT JOIN pg_class target ON target.oid = confrelid
    LEFT JOIN pg_namespace home ON home.oid = target.relnamespace
    WHERE NOT EXISTS (SELECT FROM pg_constraint parent
        WHERE parent.oid = c.conparentid AND parent.conrelid = c.conrelid)
    ORDER BY conkey, conname";

/// The types of the columns, and those that they are made from.
const TYPES: &str = "SELECT t.oid::int8, typname, typtype::text,
        CASE WHEN typtype = 'd' THEN typbasetype WHEN typcategory = 'A' THEN typelem END::int8,
        typtypmod, typnotnull, pg_get_expr(typdefaultbin, 0),
        to_json(ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)),
        to_json(ARRAY(SELECT pg_get_expr(conbin, 0) FROM pg_constraint
            WHERE contypid = t.oid AND contype = 'c' AND convalidated))
    FROM pg_type t WHERE t.oid IN (
        WITH RECURSIVE used(id) AS (
            SELECT atttypid FROM wanted w JOIN pg_attribute ON attrelid = w.oid
            UNION SELECT CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END
            FROM used JOIN pg_type part ON part.oid = id)
        SELECT id FROM used)";

/// A row of `pg_type`.
struct Definition {
    name: String,
    class: String,
    /// What a domain is based on, or what an array holds.
    inner: Option<i64>,
    modifier: i64,
    is_not_null: bool,
    default: Option<String>,
    labels: Vec<String>,
    checks: Vec<String>,
}

struct Types(HashMap<i64, Definition>);

pub(super) async fn read(session: &mut Session, scope: &Scope) -> Result<Catalogue> {
    let schemas = session.query_first(SCHEMAS, &[], |row| Ok((json(row, 0)?, json(row, 1)?)));
    let (search_path, schemas) = schemas.await?.unwrap_or_default();
    let scope = [&scope.schemas, &scope.tables].map(|names| SqlValue::List(names.into()));
    let sql = |statement: &str| format!("{WANTED} {statement}");

    let types = (session.query_all(&sql(TYPES), &scope, definition)).await?;
    let types = Types(types.into_iter().collect());
    let tables = session.query_all(&sql(TABLES), &scope, table).await?;
    let (ids, mut tables): (Vec<i64>, Vec<Table>) = tables.into_iter().unzip();
    let places: HashMap<i64, usize> = ids.into_iter().zip(0..).collect();
    type Add = fn(&mut Table, &Row<'_>, &Types) -> Result<()>;
    let parts: [(&str, Add); 3] = [
        (COLUMNS, add_column),
        (UNIQUE, add_unique),
        (CONSTRAINTS, add_constraint),
    ];
    for (statement, add) in parts {
        let sink = |row: &Row<'_>| match places.get(&row.get(0)?) {
            Some(&place) => add(&mut tables[place], row, &types),
            None => Ok(()),
        };
        session.query(&sql(statement), &scope, sink).await?;
    }
    Ok(Catalogue {
        dialect: Dialect::Postgres,
        search_path,
        schemas,
        tables,
    })
}

fn json<T: DeserializeOwned>(row: &Row<'_>, index: usize) -> Result<T> {
    Ok(serde_json::from_str(row.get(index)?)?)
}

fn definition(row: &Row<'_>) -> Result<(i64, Definition)> {
    let definition = Definition {
        name: row.get(1)?,
        class: row.get(2)?,
        inner: row.get(3)?,
        modifier: row.get(4)?,
        is_not_null: row.get(5)?,
        default: row.get(6)?,
        labels: json(row, 7)?,
        checks: json(row, 8)?,
    };
    Ok((row.get(0)?, definition))
}

fn table(row: &Row<'_>) -> Result<(i64, Table)> {
    let table = Table {
        schema: row.get(1)?,
        name: row.get(2)?,
        kind: match (row.get(3)?, row.get(4)?, row.get(5)?) {
            (_, _, true) => TableKind::Internal,
            (_, Some(parent), _) => TableKind::Partition(parent),
            (true, ..) => TableKind::Table,
            (false, ..) => TableKind::View,
        },
        comment: row.get(6)?,
        can_delete: row.get(7)?,
        has_row_security: row.get(8)?,
        ..Table::default()
    };
    Ok((row.get(0)?, table))
}

fn add_column(table: &mut Table, row: &Row<'_>, types: &Types) -> Result<()> {
    let id = row.get(3)?;
    let default: Option<&str> = row.get(6)?;
    let default = default.or_else(|| types.domains(id).find_map(|it| it.default.as_deref()));
    let mut checks = types.domains(id).flat_map(|it| &it.checks);
    table.columns.push(Column {
        name: row.get(1)?,
        declared: row.get(2)?,
        value: types.resolve(id, row.get(4)?),
        choices: checks.find_map(|check| choices(check)),
        nullable: !(row.get(5)? || types.domains(id).any(|it| it.is_not_null)),
        fill: match (row.get(7)?, row.get(8)?) {
            (true, _) => Fill::Generated,
            (_, true) => Fill::Counter,
            _ => default.map_or(Fill::Null, tokens::fill),
        },
        comment: row.get(9)?,
        rights: Rights {
            select: row.get(10)?,
            insert: row.get(11)?,
            update: row.get(12)?,
        },
    });
    Ok(())
}

fn add_unique(table: &mut Table, row: &Row<'_>, _: &Types) -> Result<()> {
    let (name, columns): (_, Vec<String>) = (row.get(1)?, json(row, 3)?);
    if row.get(2)? {
        table.key.clone_from(&columns);
    }
    table.unique.push(Constraint { name, columns });
    Ok(())
}

fn add_constraint(table: &mut Table, row: &Row<'_>, _: &Types) -> Result<()> {
    let (name, columns): (_, Vec<String>) = (row.get(1)?, json(row, 2)?);
    let Some(target) = row.get(4)? else {
        if let Some(choices) = row.get::<Option<&str>>(3)?.and_then(choices)
            && let Some(column) = table.columns.iter_mut().find(|it| columns == [&*it.name])
        {
            column.choices = Some(choices);
        }
        table.checks.push(Constraint { name, columns });
        return Ok(());
    };
    table.foreign_keys.push(ForeignKey {
        name: Some(name),
        columns,
        target_schema: row.get(5)?,
        target,
        target_columns: json(row, 6)?,
        on_delete: match row.get(7)? {
            "c" => Action::Cascade,
            "n" => Action::SetNull,
            "d" => Action::SetDefault,
            _ => Action::Restrict,
        },
    });
    Ok(())
}

fn choices(check: &str) -> Option<Vec<String>> {
    tokens::choices(&tokens::split(check, false)).map(|(_, texts)| texts)
}

impl Types {
    /// The domains that a type goes through to its base.
    fn domains(&self, id: i64) -> impl Iterator<Item = &Definition> {
        let bases = std::iter::successors(self.0.get(&id), |it| self.0.get(&it.inner?));
        bases.take_while(|it| it.class == "d")
    }

    fn resolve(&self, id: i64, modifier: i64) -> Type {
        let Some(definition) = self.0.get(&id) else {
            return Type::Other;
        };
        // A modifier counts the four bytes of a value's header.
        let size = u32::try_from(modifier - 4).ok();
        match (definition.class.as_str(), definition.inner) {
            ("d", Some(base)) => self.resolve(base, definition.modifier),
            (_, Some(element)) => Type::Array(Box::new(self.resolve(element, modifier))),
            ("e", _) => Type::Enum(definition.labels.clone()),
            ("b", _) => base_type(&definition.name, size),
            _ => Type::Other,
        }
    }
}

fn base_type(name: &str, size: Option<u32>) -> Type {
    match name {
        "bool" => Type::Boolean,
        "int2" => Type::Integer { bits: 16 },
        "int4" => Type::Integer { bits: 32 },
        "int8" => Type::Integer { bits: 64 },
        "float4" => Type::Float { bits: 32 },
        "float8" => Type::Float { bits: 64 },
        "numeric" => {
            let digits = size.map(|size| (size >> 16, size & 0xffff));
            Type::Decimal(digits.filter(|(digits, scale)| scale <= digits))
        }
        "text" | "varchar" | "bpchar" | "name" | "citext" => Type::Text { length: size },
        "uuid" => Type::Uuid,
        "date" => Type::Date,
        "timestamp" | "timestamptz" => Type::Timestamp {
            has_zone: name == "timestamptz",
        },
        "interval" => Type::Interval,
        "json" | "jsonb" => Type::Json,
        "bytea" => Type::Bytes,
        _ => Type::Other,
    }
}
