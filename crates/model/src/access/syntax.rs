//! A rule as a tree.

use std::cmp::Ordering;
use std::ops::Range;

use serde_json::Value;

/// A rule, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub kind: Kind,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Never an array or an object.
    Literal(Value),
    List(Vec<Rule>),
    /// The names that lead to a value among the caller's claims.
    Claim(Vec<String>),
    Member(Path),
    Scope(String),
    Authenticated,
    /// Whether the caller may read the target of a to-one.
    Readable(Path),
    /// Whether the condition holds of any member of a to-many.
    Exists(Path, Box<Rule>),
    Not(Box<Rule>),
    And(Vec<Rule>),
    Or(Vec<Rule>),
    Compare(Box<Rule>, Comparison, Box<Rule>),
    In(Box<Rule>, Box<Rule>),
}

/// The way from a row to one of its members, through to-ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// 0 is `row`, and each enclosing `exists` adds the next, from the outside in.
    pub variable: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub name: String,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// Whether it holds where the left side is in this order to the right.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    /// The one that holds where this does not.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The one that says the same with its sides swapped.
    #[must_use]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }
}

impl Rule {
    /// Whether the rule, or any part of it, passes a test.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            || match &self.kind {
                Kind::List(parts) | Kind::And(parts) | Kind::Or(parts) => {
                    parts.iter().any(|part| part.any(test))
                }
                Kind::Exists(_, part) | Kind::Not(part) => part.any(test),
                Kind::Compare(left, _, right) | Kind::In(left, right) => {
                    left.any(test) || right.any(test)
                }
                _ => false,
            }
    }
}
