//! Compares single schemas and operations, for a caller that has paired them itself.

use super::change::{Change, Direction};
use super::graph::Step;
use super::operations::Operation;
use super::walk::Walk;
use crate::document::{self, Document, Node};

/// Gives the changes that break clients.
pub(crate) struct Parts<'d>(Walk<'d>);

impl<'d> Parts<'d> {
    pub fn new(old: &'d Document, new: &'d Document) -> Self {
        Self(Walk::new(old, new))
    }

    /// Of a value that clients receive.
    pub fn shown(&mut self, old: Node<'d>, new: Node<'d>) -> Vec<Change> {
        self.schemas(Direction::ToClient, old, new)
    }

    /// Of a value that clients send.
    pub fn sent(&mut self, old: Node<'d>, new: Node<'d>) -> Vec<Change> {
        self.schemas(Direction::FromClient, old, new)
    }

    /// Of the parameters and the body of a request.
    pub fn request(
        &mut self,
        old: document::Operation<'d>,
        new: document::Operation<'d>,
    ) -> Vec<Change> {
        let at = self.0.start(Step::Schema, Direction::FromClient);
        self.0
            .parameters(at, &Operation::of(old), &Operation::of(new));
        self.0.request_body(at, old.node, new.node);
        self.breaking()
    }

    /// Of the responses, less those inside the pairs of schemas that are `settled` in another way.
    pub fn responses(
        &mut self,
        old: document::Operation<'d>,
        new: document::Operation<'d>,
        settled: Vec<[Node<'d>; 2]>,
    ) -> Vec<Change> {
        let at = self.0.start(Step::Schema, Direction::ToClient);
        self.0.settled = settled;
        self.0.responses(at, old.node, new.node);
        self.breaking()
    }

    fn schemas(&mut self, direction: Direction, old: Node<'d>, new: Node<'d>) -> Vec<Change> {
        let at = self.0.start(Step::Schema, direction);
        self.0.schemas(at, &[old], &[new]);
        self.breaking()
    }

    fn breaking(&mut self) -> Vec<Change> {
        self.0.settle();
        let mut changes = self.0.finish();
        changes.retain(|change| change.breaking);
        changes
    }
}
