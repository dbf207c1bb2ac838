//! The functions that a model chooses: the declared ones, and what each kind of division gives for zero.

use std::cmp::Ordering;

use super::build::{Args, Built, Op};
use super::error::Error;
use super::real_function::RealFunction;
use super::term::{Kind, Pool, Sort, TermId};
use crate::algebra::real::{Elementary, Exact, Real};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, try_sorted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Declared(TermId),
    /// [`Op::Div`], [`Op::IntDiv`] or [`Op::Mod`] by zero, as a function of the dividend.
    ByZero(Op),
    /// A function where it is not defined.
    Outside(RealFunction),
    /// One that a search takes for any function. No model reads its table.
    Elementary(Elementary),
}

/// The values of functions at some arguments. Everywhere else they are zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables(Map<Callee, Map<Vec<Exact>, Exact>>);

impl Tables {
    pub(crate) fn set(&mut self, callee: Callee, args: Vec<Exact>, value: Exact) {
        self.0.entry(callee).or_default().insert(args, value);
    }

    pub(crate) fn get(&self, callee: Callee, args: &[Real], budget: &Budget) -> Budgeted<&Real> {
        let Some(table) = self.0.get(&callee) else { return Ok(const { &Real::ZERO }) };
        if let Some(args) = args.iter().map(Exact::already).collect::<Option<Vec<_>>>() {
            return Ok(table.get(&args).map_or(const { &Real::ZERO }, |value| value));
        }
        // Comparing an element is cheaper than finding the exact form that hashing it needs.
        'rows: for (keys, value) in table {
            budget.spend(2)?;
            for (key, arg) in keys.iter().zip(args) {
                if !key.equals(arg, budget)? {
                    continue 'rows;
                }
            }
            return Ok(value);
        }
        Ok(const { &Real::ZERO })
    }

    /// By ascending arguments.
    pub(crate) fn rows(&self, callee: Callee, budget: &Budget) -> Budgeted<Vec<(&[Exact], &Exact)>> {
        let rows = self.0.get(&callee).into_iter().flatten().map(|row| (&row.0[..], row.1));
        try_sorted(rows.collect(), |own, other| {
            let mut orders = own.0.iter().zip(other.0).map(|(a, b)| a.compare(b, budget));
            orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
        })
    }

    /// Drops the functions that are no longer in the pool, since others will take their places.
    pub(crate) fn retract(&mut self, pool: &Pool) {
        self.0.retain(|callee, _| !matches!(callee, Callee::Declared(id) if id.index() >= pool.len()));
    }
}

impl Pool {
    /// The sorts of a function's arguments, and of its value.
    pub(crate) fn signature(&self, function: TermId) -> (&[Sort], Sort) {
        let Kind::Function(sorts) = &self.node(function).kind else {
            unreachable!("only functions are called")
        };
        (&sorts[..sorts.len() - 1], sorts[sorts.len() - 1])
    }

    pub(crate) fn call(&mut self, function: TermId, args: &[TermId]) -> Built {
        let (domain, range) = self.signature(function);
        if domain.len() != args.len() {
            return Err(Error::Arity { expected: domain.len(), or_more: false, found: args.len() });
        }
        let mut numbers = Args::new();
        for (position, (&arg, sort)) in args.iter().zip(domain.to_vec()).enumerate() {
            self.expect_sort(arg, sort, position)?;
            numbers.push(if sort == Sort::Bool { self.indicator(arg)? } else { self.convert(arg, sort)? });
        }
        let call = self.intern(Kind::Call(function), &numbers)?;
        if range != Sort::Bool {
            return Ok(call);
        }
        let zero = self.integer(0);
        self.compare(Op::Lt, zero, call)
    }

    fn indicator(&mut self, formula: TermId) -> Built {
        let (one, zero) = (self.integer(1), self.integer(0));
        self.ite(formula, one, zero)
    }
}
