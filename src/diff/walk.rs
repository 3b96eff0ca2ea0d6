//! The state of one comparison: what is still to compare, and what was found.

use std::collections::{HashMap, VecDeque};

use indexmap::{IndexMap, IndexSet};

use super::change::{Change, Direction, Effect, Excuse, Kind, Side};
use super::graph::{Graph, PlaceId, Step};
use super::schema::{Discriminators, Nulls};
use super::tree::{Equivalence, resolve_bare};
use crate::document::{Document, Node, Schema};

/// A place in the messages of an operation.
#[derive(Clone, Copy)]
pub struct At {
    place: PlaceId,
    pub direction: Direction,
    excuse: Excuse,
}

impl At {
    /// The same place, within an alternative that others partly make up for.
    pub fn excusing(self, more: Excuse) -> Self {
        let excuse = Excuse {
            narrower: self.excuse.narrower || more.narrower,
            wider: self.excuse.wider || more.wider,
        };
        Self { excuse, ..self }
    }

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
pub struct Anchor<'d>(Side, Node<'d>);

impl<'d> Anchor<'d> {
    pub fn before(node: Node<'d>) -> Self {
        Self(Side::Old, node)
    }

    pub fn after(node: Node<'d>) -> Self {
        Self(Side::New, node)
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Finding<'d> {
    anchor: Anchor<'d>,
    kind: Kind,
    breaking: bool,
    message: String,
}

/// The schemas that all apply to one value. With none, anything is allowed.
type Schemas<'d> = Vec<Node<'d>>;

pub struct Walk<'d> {
    /// The root of the old document.
    pub old: Node<'d>,
    pub new: Node<'d>,
    pub equivalence: Equivalence<'d>,
    pub nulls: Nulls<'d>,
    /// Those of the old document, and of the new.
    pub discriminators: [Discriminators<'d>; 2],
    /// Pairs of an old and a new schema, by their origins, that are not compared.
    pub settled: Vec<[Node<'d>; 2]>,
    graph: Graph<'d>,
    compared: HashMap<([Schemas<'d>; 2], Direction, Excuse), PlaceId>,
    pending: VecDeque<(At, Schemas<'d>, Schemas<'d>)>,
    findings: IndexMap<Finding<'d>, Vec<PlaceId>>,
}

impl<'d> Walk<'d> {
    pub fn new(old: &'d Document, new: &'d Document) -> Self {
        Self {
            old: old.root(),
            new: new.root(),
            equivalence: Equivalence::default(),
            nulls: Nulls::default(),
            discriminators: [old, new].map(Discriminators::new),
            settled: Vec::new(),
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
            excuse: Excuse::default(),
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
        anchor: Anchor<'d>,
        kind: Kind,
        effect: Effect,
        message: impl Into<String>,
    ) {
        let finding = Finding {
            anchor,
            kind,
            breaking: effect.given(at.excuse).breaks(at.direction),
            message: message.into(),
        };
        self.findings.entry(finding).or_default().push(at.place);
    }

    /// Has two schemas compared, unless they have been.
    pub fn schemas(&mut self, at: At, old: &[Node<'d>], new: &[Node<'d>]) {
        let is_settled = |pair: [Node<'d>; 2]| {
            self.settled
                .contains(&pair.map(|it| Schema::new(it).origin()))
        };
        if !self.settled.is_empty()
            && matches!((old, new), (&[old], &[new]) if is_settled([old, new]))
        {
            return;
        }
        let identity = |nodes: &[Node<'d>]| {
            Vec::from_iter(IndexSet::<_>::from_iter(
                nodes.iter().copied().map(resolve_bare),
            ))
        };
        let key = ([old, new].map(identity), at.direction, at.excuse);
        if let Some(&known) = self.compared.get(&key) {
            self.graph.link(at.place, known);
        } else {
            let at = self.enter(at, Step::Schema);
            self.compared.insert(key, at.place);
            self.pending.push_back((at, old.to_vec(), new.to_vec()));
        }
    }

    /// Works off the schemas, nearest first, so that each is reported by its shortest path.
    pub fn settle(&mut self) {
        while let Some((at, old, new)) = self.pending.pop_front() {
            self.schema_pair(at, &old, &new);
        }
    }

    /// Takes what was found, and forgets what was compared.
    pub fn finish(&mut self) -> Vec<Change> {
        let findings = std::mem::take(&mut self.findings);
        self.compared.clear();
        self.settled.clear();
        let change = |(finding, places): (Finding<'d>, Vec<PlaceId>)| Change {
            breaking: finding.breaking,
            kind: finding.kind,
            message: finding.message,
            operations: self.graph.operations(&places),
            location: self.graph.location(places[0]),
            document: finding.anchor.0,
            pointer: finding.anchor.1.pointer(),
        };
        let mut changes: Vec<_> = findings.into_iter().map(change).collect();
        changes.sort_by_key(|change| !change.breaking);
        changes
    }
}
