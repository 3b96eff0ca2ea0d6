//! Faults that the loader can work around. Lint reports them under its rules.

use super::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    DuplicateKey,
    /// A reference that leads nowhere, or only to itself.
    BrokenReference,
    /// A reference to a URL or to an absolute path, which is never followed.
    RemoteReference,
    /// Something that was read but has no effect.
    NotUnderstood,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub node: NodeId,
    pub message: String,
    pub help: String,
}

impl Fault {
    pub(super) fn new(
        kind: FaultKind,
        node: NodeId,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            node,
            message: message.into(),
            help: help.into(),
        }
    }
}
