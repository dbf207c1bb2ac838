//! What the names of a script mean, and which words may be names.

use std::collections::HashMap;

use super::TermId;
use super::sorts::Sort;
use super::terms::Typed;
use crate::text::Expr;
use crate::{Checked, require};

/// No term may have one of these names, not even between bars.
const CORE: &str = "true false not and or xor => = distinct ite + - * / < <= > >= _ as && set.intersect";
/// These may be names only between bars.
const RESERVED: &str = "! exists forall let match par";
/// Solvers disagree on whether a script may define these functions, and on which meaning then holds.
const EXTENSIONS: &str = "! ** /0 ^ abs acos acosh arctan2 asin asinh atan atan2 atanh case-def choice cos cosh \
    div div0 equals equiv exists exp forall if if_then_else iff implies is_int lambda let ln log match mkbv mod \
    mod0 partial-order piecewise-linear-order rem root-obj root-of-with-interval sin sinh tan tanh to_int to_real \
    tree-order ~";
/// The functions of other theories begin with these and a dot.
const THEORIES: &str = "char complex ff fp int re seq set str";

/// Whether a list of words with spaces between them has this one.
pub(super) fn lists(words: &str, word: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

pub(super) fn is_extension(name: &str) -> bool {
    lists(EXTENSIONS, name) || name.split_once('.').is_some_and(|(theory, _)| lists(THEORIES, theory))
}

/// Solvers read `-1` as a number too.
pub(super) fn looks_like_number(word: &str) -> bool {
    word.strip_prefix('-').unwrap_or(word).starts_with(|first: char| first.is_ascii_digit())
}

/// A symbol, as opposed to a keyword or a literal.
pub(super) fn symbol<'a>(expr: &Expr<'a>) -> Checked<&'a str> {
    match expr {
        Expr::Word(word) if looks_like_number(word) || word.contains([':', '#']) || lists(RESERVED, word) => {
            Err(format!("{word} is no symbol"))
        }
        // It stands for bytes that were lost in decoding, so names that look equal may differ.
        Expr::Quoted(name) if name.contains('\u{fffd}') => Err(format!("{name} has a replacement character")),
        _ => expr.symbol(),
    }
}

/// A symbol that may be declared, defined or bound.
pub(super) fn new_name<'a>(expr: &Expr<'a>) -> Checked<&'a str> {
    let name = symbol(expr)?;
    if lists(CORE, name) { Err(format!("{name} is built in")) } else { Ok(name) }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Sorts,
    Terms,
}

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Sort {
        sort: Sort,
        arity: usize,
    },
    Constant(Sort),
    /// A definition without parameters, or a label.
    Term(Typed),
    /// It has no body if it is only declared.
    Function {
        domain: Vec<Sort>,
        range: Sort,
        body: Option<TermId>,
    },
}

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) meaning: Meaning,
    /// Why whatever uses the name is set aside.
    pub(super) doubt: Option<String>,
}

#[derive(Default)]
pub(super) struct Names {
    entries: [HashMap<String, Entry>; 2],
    order: Vec<(Space, String)>,
    /// The names that one solver has and another lacks, such as those from before a `reset-assertions`.
    lingering: [HashMap<String, Entry>; 2],
}

impl Names {
    pub(super) fn count(&self) -> usize {
        self.order.len()
    }

    pub(super) fn meaning(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.find(space, name).map(|found| found.0)
    }

    /// The meaning, and why it is in doubt.
    pub(super) fn find(&self, space: Space, name: &str) -> Option<(&Meaning, Option<String>)> {
        let certain =
            self.entries[space as usize].get(name).map(|entry| (&entry.meaning, entry.doubt.clone()));
        certain.or_else(|| {
            let entry = self.lingering[space as usize].get(name)?;
            Some((&entry.meaning, Some(format!("solvers disagree on whether {name} is declared"))))
        })
    }

    /// Why a new meaning would be in doubt. A solver that still has the name keeps the old one.
    pub(super) fn doubt_on_adding(
        &self,
        space: Space,
        name: &str,
        meaning: &Meaning,
    ) -> Checked<Option<String>> {
        require(!self.entries[space as usize].contains_key(name), &format!("{name} is declared twice"))?;
        Ok(self.lingering[space as usize].get(name).and_then(|old| {
            let differs = old.meaning != *meaning;
            differs.then(|| format!("some solvers keep an earlier meaning of {name}")).or(old.doubt.clone())
        }))
    }

    pub(super) fn add(&mut self, space: Space, name: &str, entry: Entry) {
        self.entries[space as usize].insert(name.to_owned(), entry);
        self.order.push((space, name.to_owned()));
    }

    /// Keeps the `count` oldest names. The others linger if some solver may keep them.
    pub(super) fn keep(&mut self, count: usize, others_linger: bool) {
        for (space, name) in self.order.drain(count.min(self.order.len())..) {
            let entry = self.entries[space as usize].remove_entry(&name);
            self.lingering[space as usize].extend(entry.filter(|_| others_linger));
        }
    }
}
