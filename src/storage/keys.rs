//! What lets a frozen document find its tables and columns, whatever they are called later.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::model::{Key, StoredModel};
use crate::model::resources::Resources;

/// The keys of a stored model, by the names that its tables and members had.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Keys(BTreeMap<String, TableKeys>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct TableKeys {
    key: u32,
    members: BTreeMap<String, u32>,
}

/// What a model calls a table or a member. With these, the next model takes it for the same.
pub(crate) struct Known<'m> {
    /// The collection or the member.
    pub name: &'m str,
    pub renamed_from: Option<&'m str>,
}

impl Keys {
    pub fn table(&self, collection: &str) -> Option<u32> {
        Some(self.0.get(collection)?.key)
    }

    pub fn member(&self, collection: &str, field: &str) -> Option<u32> {
        self.0.get(collection)?.members.get(field).copied()
    }
}

impl StoredModel {
    pub(crate) fn keys(&self) -> Keys {
        let tables = self.tables.iter().map(|table| {
            let members = table.members.iter().map(|it| (it.field.clone(), it.key.0));
            let keys = TableKeys {
                key: table.key.0,
                members: members.collect(),
            };
            (table.collection.clone(), keys)
        });
        Keys(tables.collect())
    }

    /// The same tables and columns, found by the names that `other` has for the model's `own` resources.
    pub(crate) fn renamed(&self, own: &Resources<'_>, other: &Resources<'_>) -> Self {
        let mut model = self.clone();
        for table in &mut model.tables {
            let mut pairs = own.resources.iter().zip(&other.resources);
            let Some((own, other)) = pairs.find(|it| it.0.collection == table.collection) else {
                continue;
            };
            table.collection.clone_from(&other.collection);
            for member in &mut table.members {
                if let Some(position) = own.position(&member.field) {
                    member.field.clone_from(&other.fields[position].name);
                }
            }
        }
        model
    }

    /// The table or the member that has a key.
    pub(crate) fn known(&self, key: u32) -> Option<Known<'_>> {
        let table = self.get(Key(key));
        let table = table.map(|it| (&it.collection, &it.renamed_from));
        let member = || self.tables.iter().find_map(|it| it.get(Key(key)));
        let (name, renamed_from) =
            table.or_else(|| member().map(|it| (&it.field, &it.renamed_from)))?;
        Some(Known {
            name,
            renamed_from: renamed_from.as_deref(),
        })
    }
}
