//! Reads sorts, and keeps those that `define-sort` has named.

use super::error::Checked;
use super::scoped::Scoped;
use super::syntax::Expr;
use crate::solver::Sort;

/// With only Real and Bool to build on, a defined sort is one of those or one of its parameters.
#[derive(Clone, Copy)]
enum Meaning {
    Fixed(Sort),
    Parameter(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Alias {
    arity: usize,
    meaning: Meaning,
}

pub(super) type Sorts = Scoped<Alias>;

impl Sorts {
    pub(super) fn read(&self, sort: Expr) -> Checked<Sort> {
        match self.resolve(sort, &[])? {
            Meaning::Fixed(sort) => Ok(sort),
            Meaning::Parameter(_) => Err(sort.expected("a sort")),
        }
    }

    pub(super) fn define(&mut self, [name, parameters, body]: [Expr; 3], level: usize) -> Checked<()> {
        if self.alias(name.symbol()?).is_some() {
            return Err(name.error(format!("the sort {} is already defined", name.excerpt())));
        }
        let parameters =
            parameters.list("a list of parameters")?.map(Expr::symbol).collect::<Checked<Vec<_>>>()?;
        let meaning = self.resolve(body, &parameters)?;
        self.insert(name.text(), level, Alias { arity: parameters.len(), meaning });
        Ok(())
    }

    fn alias(&self, name: &str) -> Option<Alias> {
        match name {
            "Real" => Some(Alias { arity: 0, meaning: Meaning::Fixed(Sort::Real) }),
            "Bool" => Some(Alias { arity: 0, meaning: Meaning::Fixed(Sort::Bool) }),
            _ => self.get(name).copied(),
        }
    }

    fn resolve(&self, mut sort: Expr, parameters: &[&str]) -> Checked<Meaning> {
        loop {
            let mut arguments: Vec<Expr> = sort.items().into_iter().flatten().collect();
            let head = if arguments.len() > 1 { arguments.remove(0) } else { sort };
            let name = head.symbol().map_err(|_| sort.expected("a sort"))?;
            if let Some(place) = parameters.iter().position(|&parameter| parameter == name)
                && arguments.is_empty()
            {
                return Ok(Meaning::Parameter(place));
            }
            let Some(alias) = self.alias(name) else {
                return Err(
                    sort.error(format!("unsupported sort {}: the sorts are Real and Bool", sort.excerpt()))
                );
            };
            if arguments.len() != alias.arity {
                return Err(sort.error(format!(
                    "the sort {} takes {} argument(s)",
                    head.excerpt(),
                    alias.arity
                )));
            }
            match alias.meaning {
                Meaning::Parameter(place) => sort = arguments[place],
                fixed => return Ok(fixed),
            }
        }
    }
}
