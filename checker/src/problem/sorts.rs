//! Reads sorts.

use super::names::{Meaning, Space, lists, symbol};
use super::terms::Reader;
use crate::text::Expr;
use crate::{Checked, require};

/// The sorts of other theories that take no arguments.
const FOREIGN: &str = "Float16 Float32 Float64 Float128 RegLan RoundingMode String Unicode";
/// The other names that some solver has for sorts of its own.
const BUILT_IN: &str = "Bool Int Real Array BitVec BitVector Char Complex FiniteField FiniteSet FloatingPoint List \
    Proof RegEx Seq Set StringSequence Tuple bool bv -> =>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Bool,
    Int,
    Real,
    /// The number tells it from the other declared sorts.
    Declared(usize),
    /// It belongs to another theory. A name may be declared with it, but no term may have it.
    Foreign,
}

impl Sort {
    pub(super) fn is_number(self) -> bool {
        matches!(self, Sort::Int | Sort::Real)
    }

    /// Whether a term of this sort may stand where `expected` is asked for.
    pub(super) fn fits(self, expected: Sort) -> bool {
        self == expected || (self, expected) == (Sort::Int, Sort::Real)
    }
}

/// A symbol that may be declared or defined as a sort.
pub(super) fn new_sort_name<'a>(expr: &Expr<'a>) -> Checked<&'a str> {
    let name = symbol(expr)?;
    require(!lists(FOREIGN, name) && !lists(BUILT_IN, name), &format!("the sort {name} is built in"))
        .map(|()| name)
}

impl Reader<'_, '_> {
    pub(super) fn sort(&mut self, expr: &Expr) -> Checked<Sort> {
        let (name, args) = match expr {
            Expr::List(items) => match &items[..] {
                [Expr::Word("_"), Expr::Word("BitVec"), width] => {
                    return width.number::<u32>().map(|_| Sort::Foreign);
                }
                [head, args @ ..] if !args.is_empty() => (symbol(head)?, args),
                _ => return Err("expected a sort".to_owned()),
            },
            _ => (symbol(expr)?, &[][..]),
        };
        args.iter().try_for_each(|arg| self.sort(arg).map(|_| ()))?;
        let sort = match (name, args.len(), self.find(Space::Sorts, name)) {
            ("Bool", 0, _) => Sort::Bool,
            ("Int", 0, _) => Sort::Int,
            ("Real", 0, _) => Sort::Real,
            ("Array", 2.., _) | ("Seq" | "Set", 1, _) => Sort::Foreign,
            (_, 0, _) if lists(FOREIGN, name) => Sort::Foreign,
            (_, count, Some(Meaning::Sort { sort, arity })) if count == arity => sort,
            _ => return Err(format!("the sort {name} is unknown or unsupported")),
        };
        let logic = self.settings.logic();
        self.doubt_if(sort == Sort::Int && !logic.has_integers, "the logic has no integers");
        self.doubt_if(sort == Sort::Real && !logic.has_reals, "the logic has no reals");
        Ok(sort)
    }

    /// Whether the term is an Int for z3 too, which reads numerals as reals in a logic without integers.
    pub(super) fn is_integer(&self, sort: Sort) -> bool {
        sort == Sort::Int && self.settings.logic().has_integers
    }

    /// Notes that a term of sort `found` stands where a Real is needed.
    pub(super) fn coerce(&mut self, found: Sort) {
        self.doubt_if(self.is_integer(found) && !self.settings.coerces, "an Int is a Real only by coercion");
    }
}
