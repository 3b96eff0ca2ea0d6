//! The hooks of the project in `projects.rs`. Each keeps a line in a table of the database's own.

use eads_runtime::serde_json::json;
use eads_runtime::{Context, Error, Hooks, Result};

use super::App;
use crate::generated::parts::{Handlers, PartRecord};
use crate::generated::stocks::StockRecord;

impl Handlers for App {}

async fn note(cx: &mut Context, line: impl ToString) -> Result<()> {
    let sql = "INSERT INTO journal SELECT count(*), $1 FROM journal";
    cx.session().execute(sql, &[line.to_string().into()]).await.map(drop)
}

impl Hooks<PartRecord> for App {
    async fn before_create(&self, cx: &mut Context, new: &mut PartRecord) -> Result<()> {
        note(cx, json!(new)).await?;
        new.grams = Some(11);
        new.born = new.born.or("2020-02-20".parse().ok());
        Ok(())
    }

    async fn after_create(&self, cx: &mut Context, new: &PartRecord) -> Result<()> {
        note(cx, json!(new)).await
    }

    async fn before_update(&self, _: &mut Context, old: &PartRecord, new: &mut PartRecord) -> Result<()> {
        if new.name != old.name {
            new.updated_at = "2031-01-01T00:00:00Z".parse().ok();
        }
        Ok(())
    }

    async fn after_update(&self, cx: &mut Context, old: &PartRecord, new: &PartRecord) -> Result<()> {
        note(cx, json!(["changed", old.id, old.shout, new.shout, new.stock])).await?;
        match new.name.as_deref() {
            Some("wrong") => Err(Error::conflict("A hook refuses that.")),
            _ => Ok(()),
        }
    }

    async fn after_delete(&self, cx: &mut Context, old: &PartRecord) -> Result<()> {
        note(cx, json!(["deleted", old.id, old.name])).await
    }
}

impl Hooks<StockRecord> for App {
    async fn after_update(&self, cx: &mut Context, _: &StockRecord, new: &StockRecord) -> Result<()> {
        note(cx, json!(["stock", new.id, new.amount])).await
    }
}
