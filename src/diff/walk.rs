//! The state of one comparison: what is still to compare, and what was found.

use std::collections::{HashMap, HashSet, VecDeque};

use indexmap::IndexMap;
use serde_json::Value;

use super::change::{Change, Direction, Effect, Kind, Side};
use super::graph::{Graph, PlaceId, Step};
use super::schema::{Reader, Schema};
use super::tree::{Address, Tree};

/// A place in the messages of an operation.
#[derive(Clone, Copy)]
pub struct At {
    place: PlaceId,
    pub direction: Direction,
}

impl At {
    /// The same place, for the messages that answer those here.
    pub fn answer(self) -> Self {
        Self {
            direction: self.direction.reversed(),
            ..self
        }
    }
}

/// The node that shows a change. Findings with one anchor and one message are one change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Anchor(Side, Address);

impl Anchor {
    pub fn before(node: &Value) -> Self {
        Self(Side::Old, node)
    }

    pub fn after(node: &Value) -> Self {
        Self(Side::New, node)
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Finding {
    anchor: Anchor,
    kind: Kind,
    breaking: bool,
    message: String,
}

pub struct Walk<'d> {
    pub old: Reader<'d>,
    pub new: Reader<'d>,
    graph: Graph<'d>,
    compared: HashMap<(Vec<Address>, Vec<Address>, Direction), PlaceId>,
    pending: VecDeque<(At, Schema<'d>, Schema<'d>)>,
    findings: IndexMap<Finding, Vec<PlaceId>>,
}

impl<'d> Walk<'d> {
    pub fn new(old: &'d Value, new: &'d Value) -> Self {
        Self {
            old: Reader::new(Tree(old)),
            new: Reader::new(Tree(new)),
            graph: Graph::default(),
            compared: HashMap::new(),
            pending: VecDeque::new(),
            findings: IndexMap::new(),
        }
    }

    /// A place that no other leads to.
    pub fn start(&mut self, step: Step<'d>, direction: Direction) -> At {
        At {
            place: self.graph.add(None, step),
            direction,
        }
    }

    pub fn enter(&mut self, at: At, step: Step<'d>) -> At {
        At {
            place: self.graph.add(Some(at.place), step),
            ..at
        }
    }

    pub fn note(
        &mut self,
        at: At,
        anchor: Anchor,
        kind: Kind,
        effect: Effect,
        message: impl Into<String>,
    ) {
        let finding = Finding {
            anchor,
            kind,
            breaking: effect.breaks(at.direction),
            message: message.into(),
        };
        self.findings.entry(finding).or_default().push(at.place);
    }

    /// Has two schemas compared, unless they have been.
    pub fn schemas(&mut self, at: At, old: &[&'d Value], new: &[&'d Value]) {
        let (old, new) = (self.old.schema(old), self.new.schema(new));
        let key = (old.identity(), new.identity(), at.direction);
        if let Some(&known) = self.compared.get(&key) {
            self.graph.link(at.place, known);
        } else {
            let at = self.enter(at, Step::Schema);
            self.compared.insert(key, at.place);
            self.pending.push_back((at, old, new));
        }
    }

    /// Works off the schemas, nearest first, so that each is reported by its shortest path.
    pub fn settle(&mut self) {
        while let Some((at, old, new)) = self.pending.pop_front() {
            self.schema_pair(at, &old, &new);
        }
    }

    pub fn finish(self) -> Vec<Change> {
        let anchors_in = |side| -> HashSet<_> {
            let anchors = self.findings.keys().map(|finding| finding.anchor);
            anchors
                .filter(|anchor| anchor.0 == side)
                .map(|anchor| anchor.1)
                .collect()
        };
        let mut pointers = self.old.tree.pointers(&anchors_in(Side::Old));
        pointers.extend(self.new.tree.pointers(&anchors_in(Side::New)));
        let change = |(finding, places): (Finding, Vec<PlaceId>)| Change {
            breaking: finding.breaking,
            kind: finding.kind,
            message: finding.message,
            operations: self.graph.operations(&places),
            location: self.graph.location(places[0]),
            document: finding.anchor.0,
            pointer: pointers.get(&finding.anchor.1).cloned().unwrap_or_default(),
        };
        let mut changes: Vec<_> = self.findings.into_iter().map(change).collect();
        changes.sort_by_key(|change| !change.breaking);
        changes
    }
}
