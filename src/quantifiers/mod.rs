//! Decides quantified formulas, and eliminates their quantifiers. `docs/quantifiers.md` has the methods.
//!
//! Terms are [translated](translate) to [formulas](formula), whose binders are [narrowed](scope) as they are
//! built. The [game] finds models with the quantifier-free search, and learns regions by [projection].

mod determinant;
mod eliminate;
mod formula;
mod game;
mod learn;
mod projection;
mod query;
mod scope;
mod shorten;
mod synthesis;
mod templates;
mod translate;

pub(crate) use self::formula::{Formula, Formulas, View};
pub(crate) use self::game::Game;
pub(crate) use self::translate::{ByZero, Translator};
