//! The propositional rules.
//!
//! Source for reverse unit propagation with hints: Cruz-Filipe and others, "Efficient Certified RAT Verification"
//! (2016).

use std::collections::HashSet;

use crate::certificate::{Boolean, Names};
use crate::problem::Lit;
use crate::text::Expr;
use crate::worker::poll;
use crate::{Checked, require};

/// Tseitin's definitions: the false literals give the gate one value, and its inputs give it the other.
pub(crate) fn gate(clause: &[Lit], gate: Lit, names: &Names) -> Checked<()> {
    let fails: HashSet<Lit> = clause.iter().copied().collect();
    let value =
        |lit: Lit| if fails.contains(&lit) { Some(false) } else { fails.contains(&!lit).then_some(true) };
    let computed = match names.booleans[&gate.gate] {
        Boolean::And(ref inputs) if inputs.iter().any(|&input| value(input) == Some(false)) => Some(false),
        Boolean::And(ref inputs) => inputs.iter().all(|&input| value(input) == Some(true)).then_some(true),
        Boolean::Xor([a, b]) => value(a).zip(value(b)).map(|(a, b)| a != b),
        Boolean::Ite([condition, then, otherwise]) => {
            value(condition).and_then(|holds| value(if holds { then } else { otherwise }))
        }
        _ => None,
    };
    let is_denied = |truth: bool| fails.contains(&Lit { is_positive: truth, ..gate });
    require(computed.is_some_and(is_denied), "the clause does not follow from the gate")
}

/// Reverse unit propagation: each hint has one literal that is not false, which becomes true, until one has none.
pub(crate) fn resolve(clause: &[Lit], hints: &[Expr], names: &Names) -> Checked<()> {
    let mut fails: HashSet<Lit> = clause.iter().copied().collect();
    for hint in hints {
        poll();
        let hint = names.clauses.get(&hint.number()?).ok_or("a hint is not an earlier clause")?;
        let mut open = hint.iter().filter(|lit| !fails.contains(lit));
        let Some(&unit) = open.next() else { return Ok(()) };
        require(open.all(|&other| other == unit), "a hint is not a unit")?;
        fails.insert(!unit);
    }
    Err("the hints end without a conflict".to_owned())
}
