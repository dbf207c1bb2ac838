//! What the symbols of a script mean: the built-in operators, and those that the script has added.

use super::error::{Checked, Error};
use super::scoped::Scoped;
use super::sorts::Sorts;
use super::syntax::{Expr, RESERVED};
use crate::Reason;
use crate::solver::{Function, Op, RealFunction, Term};

pub(super) enum Symbol {
    /// From `declare-const` or `declare-fun`.
    Constant(Term),
    /// From `declare-fun`, with arguments.
    Function(Function),
    /// From `:named`.
    Label(Term),
    /// From `define-fun` or `define-const`. The parameters are placeholders that occur in the body.
    Definition { parameters: Vec<Term>, body: Term },
    /// A label or definition whose term a limit kept from being built.
    Unbuilt(Reason),
}

impl Symbol {
    /// The term that the symbol stands for on its own.
    pub(super) fn term(&self) -> Option<Term> {
        match self {
            Symbol::Constant(term) | Symbol::Label(term) => Some(*term),
            Symbol::Definition { parameters, body } => parameters.is_empty().then_some(*body),
            Symbol::Function(_) | Symbol::Unbuilt(_) => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Names {
    pub(super) symbols: Scoped<Symbol>,
    pub(super) sorts: Sorts,
    pub(super) foreign: Foreign,
}

impl Names {
    pub(super) fn add(&mut self, name: Expr, level: usize, symbol: Symbol) -> Checked<()> {
        let text = name.symbol()?;
        let is_reserved = name.word().is_some_and(|word| RESERVED.contains(&word));
        // A model defines `/`, to say what it is for zero.
        let is_division =
            text == "/" && matches!(symbol, Symbol::Definition { .. }) && symbol.term().is_none();
        if is_reserved || (operator(text).is_some() && !is_division) || matches!(text, "true" | "false") {
            return Err(name.error(format!("{} is built in and cannot be declared", name.excerpt())));
        }
        if self.symbols.get(text).is_some() {
            return Err(name.error(format!("{} is already declared", name.excerpt())));
        }
        self.symbols.insert(text, level, symbol);
        Ok(())
    }
}

/// The names that belong to other theories. They stand apart, since z3 lets a field of a datatype share its name
/// with a constant.
#[derive(Default)]
pub(super) struct Foreign {
    pub(super) sorts: Scoped<()>,
    pub(super) symbols: Scoped<()>,
    /// Functions with a second meaning that was rejected. A call might mean either.
    pub(super) overloaded: Scoped<()>,
}

impl Foreign {
    pub(super) fn pop_to(&mut self, level: usize) {
        self.sorts.pop_to(level);
        self.symbols.pop_to(level);
        self.overloaded.pop_to(level);
    }

    pub(super) fn ambiguity(&self, name: Expr) -> Option<Error> {
        self.overloaded.get(name.text())?;
        Some(name.error(format!("{} is overloaded, which is unsupported", name.excerpt())))
    }

    /// The error for using a name, if it is one of these.
    pub(super) fn refusal(&self, name: Expr) -> Option<Error> {
        self.symbols.get(name.text())?;
        Some(name.error(format!(
            "{} is unsupported: it is recursive, or belongs to another theory",
            name.excerpt()
        )))
    }
}

/// The operators of Core and Reals. Extensions such as `abs` are not here, since a script may define them.
pub(super) fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "*" => Op::Mul,
        "+" => Op::Add,
        "-" => Op::Sub,
        "/" => Op::Div,
        "=" => Op::Eq,
        "<" => Op::Lt,
        "<=" => Op::Le,
        ">" => Op::Gt,
        ">=" => Op::Ge,
        "=>" => Op::Implies,
        "and" => Op::And,
        "or" => Op::Or,
        "not" => Op::Not,
        "xor" => Op::Xor,
        "ite" => Op::Ite,
        "distinct" => Op::Distinct,
        _ => return None,
    })
}

/// The operators of Ints, and z3's extensions. A script's own definitions go before them.
pub(super) fn extension(name: &str) -> Option<Op> {
    Some(match name {
        "abs" => Op::Abs,
        "to_real" => Op::ToReal,
        "to_int" => Op::Floor,
        "is_int" => Op::IsInt,
        "div" => Op::IntDiv,
        "mod" => Op::Mod,
        "rem" => Op::Rem,
        _ => Op::Real(RealFunction::named(name)?),
    })
}

/// What a function of another theory belongs to, so that a message can name it.
pub(super) fn foreign_theory(name: &str) -> Option<&'static str> {
    match name {
        "select" | "store" => Some("the theory of arrays"),
        _ => None,
    }
}
