//! Keeps the query planner's statistics in step with the tables. Without them it cannot tell an
//! index that finds five rows from one that finds half of all.

use super::connection::Connection;

/// A small table is quick under any plan, and says little about what it will hold.
const OUTGROWN: &str =
    "SELECT name FROM eads_totals WHERE total > 2000 AND total > 2 * analysed_at_total";

/// Other connections read the statistics again only when the schema has changed.
const ANNOUNCE: &str = "CREATE VIEW eads_analysed AS SELECT 1; DROP VIEW eads_analysed";

/// Samples each table that has doubled. No transaction may be open.
pub(super) fn refresh(connection: &mut Connection) -> rusqlite::Result<()> {
    connection.meter.allow(None);
    let tables: Vec<String> = (connection.raw.prepare_cached(OUTGROWN)?)
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    if tables.is_empty() {
        return Ok(());
    }
    let transaction = connection.raw.transaction()?;
    transaction.execute_batch("PRAGMA analysis_limit = 2000")?;
    for table in tables {
        transaction.execute_batch(&format!(r#"ANALYZE "{}""#, table.replace('"', "\"\"")))?;
        let note = "UPDATE eads_totals SET analysed_at_total = total WHERE name = ?1";
        transaction.execute(note, [table])?;
    }
    transaction.execute_batch(ANNOUNCE)?;
    transaction.commit()
}
