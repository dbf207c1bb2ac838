//! The pool of terms: a stack of shared nodes, each above its arguments.

use std::hash::{BuildHasher, Hash, Hasher, RandomState};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::error::{Error, MAX_NUMBER_BITS};
use super::real_function::RealFunction;
pub use super::sort::Sort;
use crate::algebra::real::{Elementary, Exact};
use crate::algebra::{MAX_DEGREE, Rational, Var};
use crate::collections::Chunked;

/// A handle to a term of one solver. Terms that were built alike have equal handles.
///
/// As in SMT-LIB, a term lasts until the scope in which it was first built is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    id: TermId,
    stamp: u32,
}

/// Leaves out the stamp, which differs from run to run.
impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// A place in the pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    pub(crate) const TRUE: TermId = TermId(0);
    pub(crate) const FALSE: TermId = TermId(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The few operators to which all others are reduced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    True,
    Variable(Sort),
    /// Stands for the argument at this place of whichever function is being defined. It is never asserted.
    Parameter(usize, Sort),
    /// Also a member of an uninterpreted sort.
    Number(Rational, Sort),
    /// An irrational number.
    Algebraic(Exact),
    Not,
    And,
    Xor,
    Ite,
    Less,
    Equal,
    /// Of reals, and too many to write out pair by pair.
    Distinct,
    Sum,
    Product,
    Power(u32),
    Quotient,
    /// The real root of this degree that has the sign of its argument, or zero if there is none.
    Root(u32),
    ToReal,
    Floor,
    /// SMT-LIB's `div`.
    WholeQuotient,
    /// SMT-LIB's `mod`, with their `div` as a third argument.
    Modulo,
    /// No term, but an uninterpreted function: the sorts of its arguments, and then of its value.
    Function(Box<[Sort]>),
    /// Of the function at that place. A truth value goes in as 0 or 1, and comes out as a real that is
    /// positive for true.
    Call(TermId),
    Pi,
    /// A logarithm occurs only where its argument is known to be positive.
    Elementary(Elementary),
    /// What a function means in terms of the other kinds, and then its arguments.
    Reduced(RealFunction),
    /// The value that a model chooses for a function outside its domain.
    Outside(RealFunction),
    /// A formula, and then the variables that it binds, which occur nowhere else.
    Exists,
}

pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) args: SmallVec<[TermId; 4]>,
    pub(crate) sort: Sort,
    /// The variable that stands for a value that is no polynomial in the arguments, or for the value that a
    /// `distinct` repeats.
    pub(crate) var: Option<Var>,
    /// Whether it is or contains a parameter.
    pub(crate) has_parameter: bool,
    /// Whether it is or contains a quantified formula.
    pub(crate) has_quantifier: bool,
    /// Whether it is or contains pi or an elementary function.
    pub(crate) is_transcendental: bool,
    /// How often the node is an argument.
    parents: u32,
    degree: u32,
    stamp: u32,
}

impl Node {
    /// The name of the function, if this applies a transcendental one.
    pub(crate) fn transcendental_name(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Pi => Some(RealFunction::Pi.name()),
            Kind::Elementary(function) => Some(function.name()),
            Kind::Reduced(function) if self.is_transcendental && function != RealFunction::Sqrt => {
                Some(function.name())
            }
            _ => None,
        }
    }

    /// Whether a result for this node can be needed more than once.
    pub(crate) fn is_shared(&self) -> bool {
        self.parents > 1
    }
}

pub(crate) struct Pool {
    nodes: Chunked<Node>,
    shared: HashTable<TermId>,
    real_count: u32,
    quantifier_count: usize,
    integer_count: usize,
    transcendental_count: usize,
    /// Starts at random and never repeats soon, which exposes stale and foreign handles.
    next_stamp: u32,
}

impl Default for Pool {
    fn default() -> Self {
        let next_stamp = RandomState::new().hash_one(()) as u32;
        let mut pool = Pool {
            nodes: Chunked::new(),
            shared: HashTable::new(),
            real_count: 0,
            quantifier_count: 0,
            integer_count: 0,
            transcendental_count: 0,
            next_stamp,
        };
        pool.share(Kind::True, &[], 0);
        pool.share(Kind::Not, &[TermId::TRUE], 0);
        pool
    }
}

fn hash_of(kind: &Kind, args: &[TermId]) -> u64 {
    FixedState::default().hash_one((kind, args))
}

impl Pool {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn has_var(&self, var: Var) -> bool {
        var.0 < self.real_count
    }

    pub(crate) fn has_quantifiers(&self) -> bool {
        self.quantifier_count > 0
    }

    pub(crate) fn has_transcendentals(&self) -> bool {
        self.transcendental_count > 0
    }

    /// Whether any term has the sort Int.
    pub(crate) fn has_integers(&self) -> bool {
        self.integer_count > 0
    }

    pub(crate) fn unused_var(&self) -> Var {
        Var(self.real_count)
    }

    /// Every term, arguments first.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.nodes.len() as u32).map(TermId)
    }

    pub(crate) fn node(&self, id: TermId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(crate) fn handle(&self, id: TermId) -> Term {
        Term { id, stamp: self.node(id).stamp }
    }

    pub(crate) fn resolve(&self, term: Term) -> Result<TermId, Error> {
        let node = self.nodes.get(term.id.index()).filter(|node| node.stamp == term.stamp);
        node.map(|_| term.id).ok_or(Error::StaleTerm)
    }

    pub(crate) fn expect_sort(&self, id: TermId, expected: Sort, position: usize) -> Result<(), Error> {
        let found = self.node(id).sort;
        if found.mixes_with(expected) { Ok(()) } else { Err(Error::Sort { position, expected, found }) }
    }

    pub(crate) fn as_number(&self, id: TermId) -> Option<&Rational> {
        if let Kind::Number(value, _) = &self.node(id).kind { Some(value) } else { None }
    }

    pub(crate) fn declare(&mut self, sort: Sort) -> TermId {
        self.append(Kind::Variable(sort), &[], 1)
    }

    pub(crate) fn declare_function(&mut self, domain: &[Sort], range: Sort) -> TermId {
        self.append(Kind::Function([domain, &[range]].concat().into()), &[], 1)
    }

    /// All definitions share their parameters, so one that passes its own to another need not copy that body.
    pub(crate) fn parameter(&mut self, place: usize, sort: Sort) -> TermId {
        self.share(Kind::Parameter(place, sort), &[], 1)
    }

    pub(crate) fn integer(&mut self, value: i64) -> TermId {
        self.small_number(value, Sort::Real)
    }

    pub(crate) fn small_number(&mut self, value: i64, sort: Sort) -> TermId {
        self.share(Kind::Number(value.into(), sort), &[], 0)
    }

    pub(crate) fn number(&mut self, value: Rational) -> Result<TermId, Error> {
        self.number_of(value, Sort::Real)
    }

    pub(crate) fn number_of(&mut self, value: Rational, sort: Sort) -> Result<TermId, Error> {
        check_length(value.bits())?;
        Ok(self.share(Kind::Number(value, sort), &[], 0))
    }

    /// The sort of a sum, product or choice of these terms.
    pub(super) fn common_sort(&self, terms: &[TermId]) -> Sort {
        let mut sorts = terms.iter().map(|&term| self.node(term).sort);
        sorts.find(|&sort| sort != Sort::Int).unwrap_or(Sort::Int)
    }

    /// The node as given, with no folding. The arguments must have the right sorts.
    pub(super) fn intern(&mut self, kind: Kind, args: &[TermId]) -> Result<TermId, Error> {
        let degrees = args.iter().map(|&arg| u64::from(self.node(arg).degree));
        let degree = match kind {
            Kind::Product => degrees.sum(),
            Kind::Power(exponent) => degrees.sum::<u64>() * u64::from(exponent),
            Kind::Sum | Kind::Ite | Kind::ToReal | Kind::Reduced(_) => degrees.fold(1, u64::max),
            _ => 1,
        };
        if degree > u64::from(MAX_DEGREE) {
            return Err(Error::DegreeLimit);
        }
        Ok(self.share(kind, args, degree as u32))
    }

    fn share(&mut self, kind: Kind, args: &[TermId], degree: u32) -> TermId {
        let hash = hash_of(&kind, args);
        let is_same = |&id: &TermId| self.node(id).kind == kind && self.node(id).args.as_slice() == args;
        if let Some(&id) = self.shared.find(hash, is_same) {
            return id;
        }
        let id = self.append(kind, args, degree);
        let nodes = &self.nodes;
        self.shared.insert_unique(hash, id, |id| hash_of(&nodes[id.index()].kind, &nodes[id.index()].args));
        id
    }

    fn sort_of(&self, kind: &Kind, args: &[TermId]) -> Sort {
        match *kind {
            Kind::Variable(sort) | Kind::Parameter(_, sort) | Kind::Number(_, sort) => sort,
            Kind::Ite => self.common_sort(&args[1..]),
            Kind::True
            | Kind::Not
            | Kind::And
            | Kind::Xor
            | Kind::Less
            | Kind::Equal
            | Kind::Distinct
            | Kind::Exists => Sort::Bool,
            Kind::Sum | Kind::Product | Kind::Power(_) => self.common_sort(args),
            Kind::Algebraic(_) | Kind::Quotient | Kind::Root(_) | Kind::ToReal => Sort::Real,
            Kind::Pi | Kind::Elementary(_) | Kind::Reduced(_) | Kind::Outside(_) => Sort::Real,
            Kind::Function(ref sorts) => sorts[sorts.len() - 1],
            Kind::Floor | Kind::WholeQuotient | Kind::Modulo => Sort::Int,
            Kind::Call(function) => match self.signature(function).1 {
                Sort::Bool => Sort::Real,
                range => range,
            },
        }
    }

    fn append(&mut self, kind: Kind, args: &[TermId], degree: u32) -> TermId {
        let sort = self.sort_of(&kind, args);
        let is_named = match kind {
            Kind::Distinct => true,
            Kind::Number(..) | Kind::Sum | Kind::Product | Kind::Power(_) | Kind::ToReal => false,
            Kind::Parameter(..) | Kind::Function(_) | Kind::Reduced(_) => false,
            _ => sort != Sort::Bool,
        };
        self.integer_count += usize::from(sort == Sort::Int);
        let var = is_named.then_some(Var(self.real_count));
        self.real_count += u32::from(is_named);
        self.next_stamp = self.next_stamp.wrapping_add(1);
        args.iter().for_each(|arg| self.nodes[arg.index()].parents += 1);
        let has_parameter =
            matches!(kind, Kind::Parameter(..)) || args.iter().any(|&arg| self.node(arg).has_parameter);
        let has_quantifier = kind == Kind::Exists || args.iter().any(|&arg| self.node(arg).has_quantifier);
        self.quantifier_count += usize::from(kind == Kind::Exists);
        let is_transcendental = matches!(kind, Kind::Pi | Kind::Elementary(_))
            || args.iter().any(|&arg| self.node(arg).is_transcendental);
        self.transcendental_count += usize::from(is_transcendental);
        self.nodes.push(Node {
            kind,
            args: args.into(),
            sort,
            var,
            has_parameter,
            has_quantifier,
            is_transcendental,
            parents: 0,
            degree,
            stamp: self.next_stamp,
        });
        TermId(self.nodes.len() as u32 - 1)
    }

    /// Forgets all but the first `len` terms and the two truth values, and frees their variables' numbers.
    pub(crate) fn truncate(&mut self, len: usize) {
        while self.nodes.len() > len.max(TermId::FALSE.index() + 1)
            && let Some(node) = self.nodes.pop()
        {
            let index = self.nodes.len();
            node.args.iter().for_each(|arg| self.nodes[arg.index()].parents -= 1);
            self.real_count -= u32::from(node.var.is_some());
            self.integer_count -= usize::from(node.sort == Sort::Int);
            self.transcendental_count -= usize::from(node.is_transcendental);
            self.quantifier_count -= usize::from(node.kind == Kind::Exists);
            if let Ok(entry) =
                self.shared.find_entry(hash_of(&node.kind, &node.args), |id| id.index() == index)
            {
                entry.remove();
            }
        }
    }
}

/// Refuses a number of `bits` bits if that is too long.
pub(super) fn check_length(bits: usize) -> Result<(), Error> {
    if bits > MAX_NUMBER_BITS { Err(Error::NumberLimit) } else { Ok(()) }
}
