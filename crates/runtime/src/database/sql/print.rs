//! The text of a statement in each dialect.

mod existing;
mod search;

use self::existing::Use;
use super::{Alias, Expr, Insert, NewRows, OnClash, Operator, Ordering, Select, Statement, Target};
use crate::database::Dialect;
use crate::mapping::Table;
use crate::resource::ValueType;

/// SQL, and where the value of each of its parameters comes from.
#[derive(Clone, Debug)]
pub(crate) struct Printed<P> {
    pub sql: String,
    pub parameters: Vec<P>,
}

impl Dialect {
    pub(crate) fn print<P: Clone>(self, statement: &Statement<P>) -> Printed<P> {
        let mut printer = Printer {
            dialect: self,
            sql: String::with_capacity(256),
            parameters: Vec::new(),
        };
        printer.statement(statement);
        Printed {
            sql: printer.sql,
            parameters: printer.parameters,
        }
    }
}

struct Printer<P> {
    dialect: Dialect,
    sql: String,
    parameters: Vec<P>,
}

impl<P: Clone> Printer<P> {
    fn statement(&mut self, statement: &Statement<P>) {
        match statement {
            Statement::Select(select) => self.shown(select),
            // A window without an order of its own keeps that of its rows.
            Statement::Counted { page, limit, count } => {
                self.put("SELECT page.*, CASE WHEN row_number() OVER () = ");
                self.parameter(limit).put(" THEN (").select(count);
                self.put(") END FROM (").shown(page).put(") AS page")
            }
            Statement::InsertOne {
                table,
                values,
                returning,
            } => self.insert_one(*table, values, returning),
            Statement::Insert(insert) => self.insert(insert),
            Statement::Update { rows, set } => {
                self.put("UPDATE ").aliased(rows.table).put(" SET ");
                self.each(set, ", ", |it, (column, value)| {
                    it.name(column).put(" = ").expr(value)
                });
                self.put(" WHERE ").expr(&rows.filter)
            }
            Statement::Delete(targets) => match targets.as_slice() {
                [only] => self.delete(only),
                all => {
                    self.put("WITH ").each(all, ", ", |it, target| {
                        it.put("d").number(target.table.1.0).put(" AS (");
                        it.delete(target).put(")")
                    });
                    self.put(" SELECT")
                }
            },
        };
    }

    fn delete(&mut self, Target { table, filter }: &Target<P>) -> &mut Self {
        self.put("DELETE FROM ").aliased(*table);
        self.put(" WHERE ").expr(filter)
    }

    fn insert(&mut self, insert: &Insert<P>) -> &mut Self {
        self.put("INSERT INTO ").table(insert.table);
        if !insert.columns.is_empty() {
            self.put(" (").names(&insert.columns).put(")");
        }
        match &insert.rows {
            _ if insert.columns.is_empty() => self.put(" DEFAULT VALUES"),
            NewRows::Of(select) => self.put(" ").select(select),
            NewRows::Values(values) => {
                let rows = values.chunks(insert.columns.len());
                self.put(" VALUES ").each(rows, ", ", |it, row| {
                    it.put("(").each(row, ", ", Self::parameter).put(")")
                })
            }
        };
        match insert.on_clash {
            OnClash::Fail => self.put(""),
            OnClash::Skip => self.put(" ON CONFLICT DO NOTHING"),
            OnClash::SkipRepeat => {
                (self.put(" ON CONFLICT (").names(&insert.columns)).put(") DO NOTHING")
            }
        };
        if !insert.returning.is_empty() {
            self.put(" RETURNING ").names(&insert.returning);
        }
        self
    }

    /// A query whose rows go to the service.
    fn shown(&mut self, select: &Select<P>) -> &mut Self {
        self.query(select, |it, value| {
            it.converted(value.existing(), Use::Shown, |it| it.expr(value))
        })
    }

    fn select(&mut self, select: &Select<P>) -> &mut Self {
        self.query(select, Self::expr)
    }

    fn query(
        &mut self,
        select: &Select<P>,
        column: for<'p> fn(&'p mut Self, &Expr<P>) -> &'p mut Self,
    ) -> &mut Self {
        match select.columns.as_slice() {
            [] => self.put("SELECT 1"),
            columns => self.put("SELECT ").each(columns, ", ", column),
        };
        self.put(" FROM ").aliased(select.from);
        for join in &select.joins {
            self.put(if join.is_optional { " LEFT" } else { "" });
            self.put(" JOIN ").aliased(join.table);
            self.put(" ON ").expr(&join.on);
        }
        if !select.filter.is_empty() {
            self.put(" WHERE ");
            self.each(&select.filter, " AND ", Self::expr);
        }
        if !select.order.is_empty() {
            self.put(" ORDER BY ");
            self.each(&select.order, ", ", Self::ordering);
        }
        for (keyword, value) in [(" LIMIT ", &select.limit), (" OFFSET ", &select.offset)] {
            if let Some(value) = value {
                self.put(keyword).parameter(value);
            }
        }
        match self.dialect {
            Dialect::Postgres if select.locks => {
                self.put(" FOR NO KEY UPDATE OF ").alias(select.from.1)
            }
            // SQLite has one writer at a time.
            Dialect::Postgres | Dialect::Sqlite => self,
        }
    }

    fn ordering(&mut self, ordering: &Ordering<P>) -> &mut Self {
        self.expr(&ordering.value);
        self.put(if ordering.rises { "" } else { " DESC" });
        self.put(match ordering.nulls_last {
            Some(true) => " NULLS LAST",
            Some(false) => " NULLS FIRST",
            None => "",
        })
    }

    /// Whatever binds less tightly than `AND` brings its own parentheses.
    fn expr(&mut self, expr: &Expr<P>) -> &mut Self {
        match expr {
            Expr::Column(alias, column) => self.alias(*alias).put(".").name(column),
            Expr::Existing(alias, column) => self.converted(Some(column), Use::Compared, |it| {
                it.alias(*alias).put(".").name(column.name)
            }),
            Expr::Parameter(parameter) => self.parameter(parameter),
            Expr::Written(column, parameter) => {
                self.converted(Some(column), Use::Written, |it| it.parameter(parameter))
            }
            // To SQLite, `TRUE` is the name of a column if the table has one.
            Expr::Boolean(true) => self.put("(1 = 1)"),
            Expr::Boolean(false) => self.put("(1 = 0)"),
            Expr::And(all) => self.put("(").each(all, " AND ", Self::expr).put(")"),
            Expr::Or(any) => self.put("(").each(any, " OR ", Self::expr).put(")"),
            Expr::IsNotTrue(condition) => match (&**condition, self.dialect) {
                (Expr::Exists(_), _) => self.put("NOT ").expr(condition),
                (_, Dialect::Sqlite) => self.put("(").expr(condition).put(") IS NOT 1"),
                (_, Dialect::Postgres) => self.put("(").expr(condition).put(") IS NOT TRUE"),
            },
            Expr::IsNull(value) => self.expr(value).put(" IS NULL"),
            Expr::IsNotNull(value) => self.expr(value).put(" IS NOT NULL"),
            Expr::Compare(left, operator, right) => {
                let column = left
                    .existing()
                    .filter(|_| matches!(**right, Expr::Parameter(_)));
                self.expr(left).put(operator.spelled());
                self.converted(column, Use::Operand, |it| it.expr(right))
            }
            Expr::Contains(text, part) => {
                self.put(match self.dialect {
                    Dialect::Sqlite => "instr(",
                    Dialect::Postgres => "strpos(",
                });
                self.text(text).put(", ").expr(part).put(") > 0")
            }
            Expr::Search(search) => self.search(search),
            Expr::InList(lists) => self.in_list(lists),
            // For `IN` and a bound `LIMIT`, PostgreSQL would expect many, and scan the outer table.
            Expr::AmongFew(row, query) if self.dialect == Dialect::Postgres && row.len() == 1 => {
                self.row(row).put(" = ANY(ARRAY(").select(query).put("))")
            }
            Expr::In(row, query) | Expr::AmongFew(row, query) => {
                self.row(row).put(" IN (").select(query).put(")")
            }
            Expr::Exists(query) => self.put("EXISTS (").select(query).put(")"),
            Expr::Subquery(query) => self.put("(").select(query).put(")"),
            Expr::When(condition, value) => {
                self.put("CASE WHEN ").expr(condition);
                self.put(" THEN ").expr(value).put(" END")
            }
            Expr::Replaced(value, pairs) => {
                self.put("CASE ").expr(value);
                for [from, to] in pairs {
                    self.put(" WHEN ").expr(from).put(" THEN ").expr(to);
                }
                self.put(" ELSE ").expr(value).put(" END")
            }
            Expr::AsInteger(value) => self.put("CAST(").expr(value).put(" AS BIGINT)"),
            Expr::AsDecimal(value) => match self.dialect {
                Dialect::Sqlite => (self.put("CAST(").expr(value)).put(" AS TEXT) COLLATE decimal"),
                Dialect::Postgres => self.expr(value),
            },
            Expr::Formula(formula, operands) => {
                let mut operands = operands.iter();
                self.each(formula.split('?'), "", |it, text| match operands.next() {
                    Some(operand) => it.put(text).expr(operand),
                    None => it.put(text),
                })
            }
            Expr::Count => self.put("count(*)"),
            Expr::Sum(value) => self.put("sum(").expr(value).put(")"),
            Expr::Gather(value) => {
                let (before, after) = match self.dialect {
                    Dialect::Sqlite => ("nullif(json_group_array(", "), '[]')"),
                    Dialect::Postgres => ("json_agg(", ")"),
                };
                self.put(before).expr(value);
                self.put(" ORDER BY ").expr(value).put(after)
            }
        }
    }

    fn in_list(&mut self, lists: &[(Expr<P>, ValueType, P)]) -> &mut Self {
        let row = lists.iter().map(|(value, ..)| value);
        match self.dialect {
            Dialect::Sqlite => {
                self.row(row).put(" IN (SELECT ");
                self.each(
                    lists.iter().enumerate(),
                    ", ",
                    |it, (at, (value, kind, list))| {
                        it.converted(value.existing(), Use::Operand, |it| {
                            it.put(match kind {
                                ValueType::Bytes => "unhex(substr(",
                                _ => "CAST(",
                            });
                            match at {
                                0 => it.put("value"),
                                _ => it.parameter(list).put(" ->> key"),
                            };
                            it.put(match kind {
                                ValueType::Integer | ValueType::Boolean => " AS INTEGER)",
                                ValueType::Number => " AS REAL)",
                                ValueType::Bytes => ", 3))",
                                _ => " AS TEXT)",
                            })
                        })
                    },
                );
                self.put(" FROM json_each(");
                self.parameter(&lists[0].2).put("))")
            }
            Dialect::Postgres => {
                // Each list takes its type from the column that it is first compared with.
                let mut numbers = Vec::new();
                self.each(lists, " AND ", |it, (value, _, list)| {
                    it.expr(value).put(" = ANY(");
                    it.converted(value.existing(), Use::Operands, |it| it.parameter(list));
                    numbers.push(it.parameters.len());
                    it.put(")")
                });
                if lists.len() > 1 {
                    self.put(" AND ").row(row).put(" IN (SELECT * FROM unnest(");
                    self.each(numbers, ", ", |it, number| it.put("$").number(number));
                    self.put("))");
                }
                self
            }
        }
    }

    fn row<'e>(&mut self, values: impl IntoIterator<Item = &'e Expr<P>>) -> &mut Self
    where
        P: 'e,
    {
        self.put("(").each(values, ", ", Self::expr).put(")")
    }

    fn parameter(&mut self, parameter: &P) -> &mut Self {
        self.parameters.push(parameter.clone());
        let number = self.parameters.len();
        match self.dialect {
            // SQLite looks each numbered parameter up among all the others.
            Dialect::Sqlite => self.put("?"),
            Dialect::Postgres => self.put("$").number(number),
        }
    }

    fn aliased(&mut self, (table, alias): (Table, Alias)) -> &mut Self {
        self.table(table).put(" AS ").alias(alias)
    }

    fn alias(&mut self, alias: Alias) -> &mut Self {
        self.put("t").number(alias.0)
    }

    fn table(&mut self, table: Table) -> &mut Self {
        if let Some(schema) = table.schema {
            self.name(schema).put(".");
        }
        self.name(table.name)
    }

    fn names(&mut self, names: &[&str]) -> &mut Self {
        self.each(names, ", ", |it, name| it.name(name))
    }

    fn name(&mut self, name: &str) -> &mut Self {
        self.put("\"").each(name.split('"'), "\"\"", Self::put);
        self.put("\"")
    }

    fn number(&mut self, number: usize) -> &mut Self {
        self.put(itoa::Buffer::new().format(number))
    }

    fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        between: &str,
        mut print: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            print(self.put(if index == 0 { "" } else { between }), item);
        }
        self
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.sql.push_str(text);
        self
    }
}

impl Operator {
    fn spelled(self) -> &'static str {
        match self {
            Self::Equal => " = ",
            Self::Less => " < ",
            Self::AtMost => " <= ",
            Self::Greater => " > ",
            Self::AtLeast => " >= ",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::database::SqlValue;
    use crate::store::tests::fixture::Fixture;

    #[tokio::test]
    async fn odd_names_stay_names_and_lists_pair_their_values() {
        let fixture = Fixture::new().await;
        let mut cx = fixture.context();
        let session = cx.session();
        for sql in [
            r#"CREATE TABLE "a""; b" ("true" INTEGER, "c"" d" TEXT)"#,
            r#"INSERT INTO "a""; b" VALUES (1, 'x'), (1, 'y'), (2, 'x'), (2, 'y'), (NULL, 'x')"#,
        ] {
            session.execute(sql, &[]).await.unwrap();
        }
        let table = Table {
            schema: None,
            name: "a\"; b",
        };
        let [number, text] = ["true", "c\" d"].map(|name| Expr::Column(Alias(0), name));
        let list = |items: [&str; 2]| SqlValue::from(items.map(String::from).to_vec());
        let listed = Expr::InList(vec![
            (number.clone(), ValueType::Integer, list(["1", "2"])),
            (text.clone(), ValueType::Text, list(["y", "x"])),
        ]);
        for (filter, expected) in [(listed.clone(), "1y 2x"), (listed.unmet(), "0x 1x 2y")] {
            let select = Select {
                columns: vec![number.clone(), text.clone()],
                filter: vec![filter, Expr::TRUE],
                ..Select::from(table, Alias(0))
            };
            let Printed { sql, parameters } = session.dialect().print(&select.into());
            let read = |row: &crate::database::Row<'_>| {
                let number = row.get::<Option<i64>>(0)?.unwrap_or(0);
                Ok(format!("{number}{}", row.get::<&str>(1)?))
            };
            let mut found = session.query_all(&sql, &parameters, read).await.unwrap();
            found.sort();
            assert_eq!(found.join(" "), expected, "{sql}");
        }
    }
}
