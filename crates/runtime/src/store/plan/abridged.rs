//! Has a query sort long text by [the index of its start](eads_model::abridged).

use eads_model::abridged::{LOWER_BOUND, START, TIE};

use crate::database::sql::{Operator, Ordering};
use crate::store::statement::{Argument, Expr, Select};

/// Begins a query's order with the entries of the index of `text`, which changes no result.
/// `seq` is given where nothing else comes between the two in that order.
pub(super) fn begin_order(
    select: &mut Select,
    text: &Ordering<Argument>,
    seq: Option<Ordering<Argument>>,
) {
    let column = &text.value;
    // The radix tree finds those rows, and this index would be read up to them.
    if !matches!(column, Expr::Column(..)) || select.filter.iter().any(|it| pins(it, column)) {
        return;
    }
    let start = Expr::Formula(START, vec![column.clone()]);
    let bounds = select.filter.iter().map(|it| implied(it, column, &start));
    let bounds = Expr::all(bounds);
    if bounds != Expr::TRUE {
        select.filter.push(bounds);
    }
    select.order.push(Ordering {
        value: start,
        ..text.clone()
    });
    select.order.extend(seq.map(|seq| Ordering {
        value: Expr::Formula(TIE, vec![column.clone(), seq.value]),
        ..seq
    }));
}

/// Whether a condition asks for certain values of a column.
fn pins(condition: &Expr, column: &Expr) -> bool {
    match condition {
        Expr::And(parts) | Expr::Or(parts) => parts.iter().any(|part| pins(part, column)),
        Expr::Compare(value, Operator::Equal, _) | Expr::IsNull(value) => **value == *column,
        Expr::InList(lists) => lists.iter().any(|(value, ..)| value == column),
        _ => false,
    }
}

/// What a condition on a column tells of its start, so that a search can begin inside the index.
fn implied(condition: &Expr, column: &Expr, start: &Expr) -> Expr {
    match condition {
        Expr::And(parts) => Expr::all(parts.iter().map(|part| implied(part, column, start))),
        Expr::IsNotNull(value) if **value == *column => start.clone().set(),
        Expr::Compare(value, operator, bound) if **value == *column => {
            let bound = (**bound).clone();
            let bound = match operator {
                Operator::Less | Operator::AtMost => bound,
                Operator::Greater | Operator::AtLeast => Expr::Formula(LOWER_BOUND, vec![bound]),
                Operator::Equal => Expr::Formula(START, vec![bound]),
            };
            start.clone().compare(*operator, bound)
        }
        _ => Expr::TRUE,
    }
}
