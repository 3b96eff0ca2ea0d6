//! Opens the database that the flags name.

use super::Failure;
use super::options::Options;
use crate::api::{Api, Operation};
use crate::database::catalogue::Scope;
use crate::database::catalogue::drift::Weight;
use crate::database::{self, Access, CommandError, Database};

/// A database of the service's own.
pub(super) async fn owned(url: &str, options: &Options) -> Result<Database, Failure> {
    Ok(Database::open(url, settings(options)).await?)
}

/// The database of an API, whoever owns it.
pub(super) async fn open(
    api: &'static Api,
    operations: &[&Operation],
    url: &str,
    options: &Options,
) -> Result<Database, Failure> {
    if api.owns_database() {
        return owned(url, options).await;
    }
    let database = Database::open_existing(url, settings(options)).await?;
    check_drift(api, operations, &database).await?;
    check_zones(api, &database).await?;
    Ok(database)
}

/// Refuses tables that have drifted too far from their mapping.
async fn check_drift(
    api: &Api,
    operations: &[&Operation],
    database: &Database,
) -> Result<(), Failure> {
    let catalogue = database.catalogue(&Scope::of(api)).await?;
    let mut breaks = String::new();
    for difference in catalogue.compare(api, operations, &serde_json::from_str(api.document)?) {
        match difference.weight {
            Weight::Breaks => breaks += &format!("\n  {difference}"),
            Weight::Risks => tracing::warn!("{difference}"),
            Weight::Harmless => tracing::debug!("{difference}"),
        }
    }
    if breaks.is_empty() {
        if let Some(survey) = database.survey() {
            survey.rely_on(catalogue);
        }
        return Ok(());
    }
    let (place, help) = (
        database.describe(),
        "`eads-gen check-database` shows the places and the fixes",
    );
    Err(format!("{place} is not as the document maps it:{breaks}\n{help}").into())
}

async fn check_zones(api: &Api, database: &Database) -> Result<(), Failure> {
    let columns = api.resources.iter().flat_map(|it| it.mapping.columns);
    for (column, zone) in Vec::from_iter(columns.filter_map(|it| Some((it.name, it.zone?)))) {
        let why = match database.dialect().zone_check() {
            None => "SQLite knows none but UTC".to_owned(),
            Some(sql) => {
                let mut session = database.session(Access::Read);
                match session.execute(sql, &[zone.into()]).await {
                    Ok(_) => continue,
                    Err(error) => CommandError::from(error).to_string(),
                }
            }
        };
        return Err(
            format!("cannot read the column `{column}` in the time zone `{zone}`: {why}").into(),
        );
    }
    Ok(())
}

fn settings(options: &Options) -> database::Options {
    database::Options {
        query_timeout: options.limits.query_timeout,
        queue_timeout: options.limits.queue_timeout,
        connections: options.database.database_connections,
    }
}
