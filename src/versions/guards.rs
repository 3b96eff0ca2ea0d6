//! What guards an earlier version beyond its own document.
//!
//! Where the newest version has dropped a member, a resource or an operation, such a guard rests on
//! a version in between, and would go with that one without a word.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Earlier;
use super::security::{self, Security};
use crate::model::resources::Resources;
use crate::model::resources::access::Access;

/// Those that differ from the version's own document, by their places.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Guards(BTreeMap<String, Guard>);

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Guard {
    Hidden,
    Rules(Vec<Option<String>>),
    Security(Security),
}

impl Guard {
    fn rules(texts: &[Option<&str>]) -> Self {
        Self::Rules(Vec::from_iter(texts.iter().map(|it| it.map(str::to_owned))))
    }

    fn keeps_up(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Security(now), Self::Security(before)) => security::implies(now, before),
            _ => self == earlier || *self == Self::Hidden,
        }
    }
}

impl Earlier<'_> {
    /// Replaces the guards of the last run. Gives the places that the newest version lacks, and
    /// that have lost theirs.
    pub fn renew(&self, guards: &mut Guards, newest: &Resources<'_>) -> Vec<String> {
        let (before, mut lost) = (std::mem::take(guards), Vec::new());
        let mut note = |place: String, [own, now]: [Guard; 2], is_dropped: bool| {
            if is_dropped && before.0.get(&place).is_some_and(|it| !now.keeps_up(it)) {
                lost.push(place.clone());
            }
            guards.0.extend((now != own).then_some((place, now)));
        };
        for (own, place) in self.own.resources.resources.iter().zip(&self.own.places) {
            let now = &self.resources[place.resource];
            let successor = newest.resources.get(place.resource.0);
            let rows = [own, now].map(|it| of_rows(&it.access));
            note(format!("`{}`", own.name), rows, successor.is_none());
            for (index, (field, &at)) in own.fields.iter().zip(&place.fields).enumerate() {
                let views =
                    (self.resources.views.iter()).filter(|it| it.resource == place.resource);
                let mut shown = views.flat_map(|it| &it.members);
                let guard =
                    match self.own.shows(place.resource, at) && shown.all(|it| it.field != at) {
                        true => Guard::Hidden,
                        false => of_member(&now.access, at),
                    };
                note(
                    format!("`{}.{}`", own.name, field.name),
                    [of_member(&own.access, index), guard],
                    successor.is_none_or(|it| at >= it.fields.len()),
                );
            }
        }
        for crossing in &self.crossings {
            let own = security::of(crossing.operation.security());
            let now = self.security.of(crossing.operation).unwrap_or(&own).clone();
            let place = crossing.operation.to_string();
            note(
                place,
                [own, now].map(Guard::Security),
                crossing.successor.is_none(),
            );
        }
        lost
    }

    /// Whether the rules that hold are just those of its own document.
    pub(super) fn has_own_rules(&self) -> bool {
        let mut resources = self.own.resources.resources.iter().zip(&self.own.places);
        resources.all(|(own, place)| {
            let (own, now) = (&own.access, &self.resources[place.resource].access);
            let mut fields = place.fields.iter().enumerate();
            of_rows(own) == of_rows(now)
                && own.members.len() == now.members.len()
                && fields.all(|(index, &at)| of_member(own, index) == of_member(now, at))
        })
    }
}

fn of_rows(access: &Access<'_>) -> Guard {
    let rules = access.rows.iter().flat_map(|it| it.by_action());
    Guard::rules(&Vec::from_iter(rules.map(|it| Some(it.1.text))))
}

fn of_member(access: &Access<'_>, field: usize) -> Guard {
    let rules = access.of_field(field).into_iter();
    let rules = rules.flat_map(|it| [it.read.as_ref(), Some(&it.write), it.set.as_ref()]);
    Guard::rules(&Vec::from_iter(rules.map(|it| Some(it?.text))))
}
