//! Writes terms, for solvers and for people.

use super::print;
use super::session::Session;
use super::syntax::quote_symbol;
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::term::{Kind, Pool, TermId};
use crate::solver::{Error, RealFunction, Sort, Term};

/// Terms are written without sharing, so one that is small in the pool can be too long to write.
const MAX_SUBTERMS: usize = 1 << 22;

/// How a term is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `(and (> x 0.0) (< (* x x) 2.0))`
    SmtLib,
    /// `x > 0 and x^2 < 2`
    Infix,
    /// `x > 0 \land x^{2} < 2`
    Latex,
}

/// An operator in each notation, and how tightly it binds in the infix ones.
struct Operator<'a>([&'a str; 3], u8);

const OR: Operator = Operator(["or", " or ", " \\lor "], 1);
const AND: Operator = Operator(["and", " and ", " \\land "], 2);
const XOR: Operator = Operator(["xor", " xor ", " \\oplus "], 1);
const NOT: Operator = Operator(["not", "not ", "\\lnot "], 3);
const SUM: Operator = Operator(["+", " + ", " + "], 5);
const PRODUCT: Operator = Operator(["*", "*", " \\, "], 6);
const QUOTIENT: Operator = Operator(["/", "/", " / "], 6);
const COMPARISON: u8 = 4;
const TIGHTEST: u8 = 8;

enum Piece {
    Text(String),
    /// A term, whether it is negated, and how tightly it must bind to go without brackets.
    Term(TermId, bool, u8),
}

struct Writer<'a> {
    session: &'a Session,
    pool: &'a Pool,
    names: Map<TermId, &'a str>,
    notation: Notation,
    budget: Budget,
}

impl Session {
    /// A term as text, with the names of the script's constants. Any other variable is called `x!` and a number.
    /// Irrational numbers take the form that the settings ask for. It has the limits of a value.
    pub fn write(&self, term: Term, notation: Notation) -> Result<String, Error> {
        let pool = self.solver.pool();
        if written_subterms(pool, pool.resolve(term)?) > MAX_SUBTERMS {
            return Err(Error::TermLimit(MAX_SUBTERMS));
        }
        let named = self.constants().chain(self.functions().map(|(name, function)| (name, function.0)));
        let names = named.filter_map(|(name, term)| Some((pool.resolve(term).ok()?, name))).collect();
        let writer = Writer { session: self, pool, names, notation, budget: self.solver.showing_budget() };
        let (mut text, mut waiting) = (String::new(), vec![Piece::Term(pool.resolve(term)?, false, 0)]);
        while let Some(piece) = waiting.pop() {
            match piece {
                Piece::Text(part) => {
                    writer.budget.spend(10 + part.len() / 8)?;
                    text += &part;
                }
                Piece::Term(id, is_negated, needed) => {
                    let (pieces, binding) = writer.pieces(id, is_negated)?;
                    let is_bracketed = binding < needed && notation != Notation::SmtLib;
                    waiting.extend(is_bracketed.then(|| Piece::Text(")".into())));
                    waiting.extend(pieces.into_iter().rev());
                    text.extend(is_bracketed.then_some('('));
                }
            }
        }
        Ok(text)
    }
}

fn written_subterms(pool: &Pool, root: TermId) -> usize {
    let mut counts: Vec<usize> = Vec::new();
    for node in pool.ids().take(root.index() + 1).map(|id| pool.node(id)) {
        let copies = if let Kind::Power(exponent) = node.kind { exponent as usize } else { 1 };
        let meanings = usize::from(matches!(node.kind, Kind::Reduced(_)));
        counts.push(
            node.args[meanings..]
                .iter()
                .fold(1, |sum, arg| counts[arg.index()].saturating_mul(copies).saturating_add(sum)),
        );
    }
    counts[root.index()]
}

impl Writer<'_> {
    /// The top of a term, and how tightly it binds.
    fn pieces(&self, mut id: TermId, mut is_negated: bool) -> Budgeted<(Vec<Piece>, u8)> {
        while self.pool.node(id).kind == Kind::Not {
            (id, is_negated) = (self.pool.node(id).args[0], !is_negated);
        }
        let node = self.pool.node(id);
        let text = |text: String, binding| (vec![Piece::Text(text)], binding);
        Ok(match (&node.kind, &node.args[..]) {
            (Kind::True, _) => text(self.word(if is_negated { "false" } else { "true" }), TIGHTEST),
            (Kind::And, args) => self.joined(if is_negated { &OR } else { &AND }, args, is_negated),
            (Kind::Less, &[_, call]) if self.is_predicate(call) => match is_negated {
                true => self.joined(&NOT, &[id], false),
                false => self.pieces(call, false)?,
            },
            (Kind::Less, &[a, b]) => self.inequality(a, b, is_negated),
            (Kind::Equal, args) if is_negated => {
                self.joined(&Operator(["distinct", " != ", " \\neq "], COMPARISON), args, false)
            }
            _ if is_negated => self.joined(&NOT, &[id], false),
            (Kind::Equal, args) => self.joined(&Operator(["=", " = ", " = "], COMPARISON), args, false),
            (Kind::Xor, args) => self.joined(&XOR, args, false),
            (Kind::Sum, [first, rest @ ..]) if self.pool.as_number(*first).is_some() => {
                self.joined(&SUM, &[rest, &[*first]].concat(), false)
            }
            (Kind::Sum, args) => self.joined(&SUM, args, false),
            (Kind::Product, args) => self.joined(&PRODUCT, args, false),
            (Kind::Quotient, args) => self.joined(&QUOTIENT, args, false),
            (&Kind::Power(exponent), &[base]) => self.power(base, exponent),
            (Kind::Number(value, sort), _) if self.notation == Notation::SmtLib => {
                text(self.session.show(&value.clone().into(), *sort, &self.budget)?, TIGHTEST)
            }
            (Kind::Number(value, _), _) => {
                self.budget.spend(value.bits())?;
                text(value.to_string(), if value.is_integer() { PRODUCT.1 + 1 } else { SUM.1 + 1 })
            }
            (Kind::Algebraic(value), _) => {
                text(print::constant(value, &self.session.settings, &self.budget)?, TIGHTEST)
            }
            (&Kind::Root(degree), &[radicand]) => self.root(radicand, degree),
            (Kind::Pi, _) => text(["real.pi", "pi", "\\pi"][self.notation as usize].into(), TIGHTEST),
            (Kind::Elementary(function), args) => self.call(function.name(), args),
            (Kind::Reduced(RealFunction::Pow), [_, args @ ..]) if self.notation != Notation::SmtLib => {
                self.call("pow", args)
            }
            (Kind::Reduced(function), [_, args @ ..]) | (Kind::Outside(function), args) => {
                self.call(function.name(), args)
            }
            (Kind::ToReal, args) => self.call("to_real", args),
            (Kind::Floor, args) => self.call("to_int", args),
            (Kind::WholeQuotient, args) => self.call("div", args),
            (Kind::Modulo, args) => self.call("mod", &args[..2]),
            (&Kind::Call(function), args) => self.application(function, args),
            (Kind::Ite, args) => self.call("ite", args),
            (Kind::Distinct, args) => self.call("distinct", args),
            (Kind::Exists, [body, variables @ ..]) => self.binder(variables, *body),
            _ => text(self.name(id), TIGHTEST),
        })
    }

    fn joined(&self, operator: &Operator, args: &[TermId], is_negated: bool) -> (Vec<Piece>, u8) {
        let symbol = || Piece::Text(operator.0[self.notation as usize].into());
        // A conjunction inside a disjunction is bracketed too, for the reader's sake.
        let needed = if operator.1 <= AND.1 { NOT.1 } else { operator.1 + 1 };
        let mut pieces = Vec::new();
        for (place, &arg) in args.iter().enumerate() {
            match self.notation {
                Notation::SmtLib if place == 0 => {
                    pieces.extend([Piece::Text("(".into()), symbol(), Piece::Text(" ".into())])
                }
                Notation::SmtLib => pieces.push(Piece::Text(" ".into())),
                _ => pieces.extend((place > 0 || args.len() == 1).then(symbol)),
            }
            pieces.push(Piece::Term(arg, is_negated, needed));
        }
        pieces.extend((self.notation == Notation::SmtLib).then(|| Piece::Text(")".into())));
        (pieces, operator.1)
    }

    /// A number goes on the right.
    fn inequality(&self, less: TermId, greater: TermId, is_negated: bool) -> (Vec<Piece>, u8) {
        let is_turned =
            self.pool.as_number(less).is_some() || (is_negated && self.pool.as_number(greater).is_none());
        let symbols = match (is_turned, is_negated) {
            (false, false) => ["<", " < ", " < "],
            (true, false) => [">", " > ", " > "],
            (false, true) => [">=", " >= ", " \\geq "],
            (true, true) => ["<=", " <= ", " \\leq "],
        };
        self.joined(
            &Operator(symbols, COMPARISON),
            &if is_turned { [greater, less] } else { [less, greater] },
            false,
        )
    }

    fn power(&self, base: TermId, exponent: u32) -> (Vec<Piece>, u8) {
        let raised = match self.notation {
            Notation::SmtLib => return self.joined(&PRODUCT, &vec![base; exponent as usize], false),
            Notation::Infix => format!("^{exponent}"),
            Notation::Latex => format!("^{{{exponent}}}"),
        };
        (vec![Piece::Term(base, false, TIGHTEST), Piece::Text(raised)], TIGHTEST - 1)
    }

    fn root(&self, radicand: TermId, degree: u32) -> (Vec<Piece>, u8) {
        let (start, needed, end) = match self.notation {
            Notation::SmtLib => ("(^ ".to_owned(), 0, format!(" (/ 1.0 {degree}.0))")),
            Notation::Infix => (String::new(), TIGHTEST, format!("^(1/{degree})")),
            Notation::Latex => (format!("\\sqrt[{degree}]{{"), 0, "}".to_owned()),
        };
        (vec![Piece::Text(start), Piece::Term(radicand, false, needed), Piece::Text(end)], TIGHTEST - 1)
    }

    fn is_predicate(&self, id: TermId) -> bool {
        matches!(self.pool.node(id).kind, Kind::Call(function) if self.pool.signature(function).1 == Sort::Bool)
    }

    /// The pool has 0 or 1 in the place of a formula.
    fn application(&self, function: TermId, args: &[TermId]) -> (Vec<Piece>, u8) {
        let written = |(&arg, &sort): (&TermId, &Sort)| match self.pool.as_number(arg) {
            _ if sort != Sort::Bool => arg,
            Some(number) if number.is_zero() => TermId::FALSE,
            Some(_) => TermId::TRUE,
            None => self.pool.node(arg).args[0],
        };
        let args: Vec<TermId> = args.iter().zip(self.pool.signature(function).0).map(written).collect();
        self.named_call(&self.name(function), &args)
    }

    fn call(&self, function: &str, args: &[TermId]) -> (Vec<Piece>, u8) {
        self.named_call(&self.word(function), args)
    }

    fn named_call(&self, name: &str, args: &[TermId]) -> (Vec<Piece>, u8) {
        let (start, between) = match self.notation {
            Notation::SmtLib => (format!("({name} "), " "),
            _ => (format!("{name}("), ", "),
        };
        let mut pieces = vec![Piece::Text(start)];
        for (place, &arg) in args.iter().enumerate() {
            pieces.extend((place > 0).then(|| Piece::Text(between.into())));
            pieces.push(Piece::Term(arg, false, 0));
        }
        pieces.push(Piece::Text(")".into()));
        (pieces, TIGHTEST)
    }

    fn binder(&self, variables: &[TermId], body: TermId) -> (Vec<Piece>, u8) {
        let sorted = |&variable: &TermId| {
            format!(
                "({} {})",
                self.name(variable),
                self.session.names.sorts.name(self.pool.node(variable).sort)
            )
        };
        let names = Vec::from_iter(variables.iter().map(|&variable| self.name(variable))).join(", ");
        let (start, end) = match self.notation {
            Notation::SmtLib => (format!("(exists {} ", print::list(variables.iter().map(sorted))), ")"),
            Notation::Infix => (format!("exists {names}: "), ""),
            Notation::Latex => (format!("\\exists {names} \\colon "), ""),
        };
        (vec![Piece::Text(start), Piece::Term(body, false, 0), Piece::Text(end.into())], 0)
    }

    fn name(&self, variable: TermId) -> String {
        let name = self
            .names
            .get(&variable)
            .map_or_else(|| format!("x!{}", variable.index()), |&name| name.to_owned());
        let is_word = name.chars().all(|letter| letter.is_alphanumeric() || "_!".contains(letter));
        if self.notation == Notation::Infix && (!is_word || matches!(&name[..], "and" | "or" | "not" | "xor"))
        {
            return format!("|{name}|");
        }
        if self.notation != Notation::Latex {
            return quote_symbol(&name).into_owned();
        }
        match name.split_at(name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()) {
            (stem, index) if !stem.is_empty() && !index.is_empty() => {
                format!("{}_{{{index}}}", self.word(stem))
            }
            _ => self.word(&name),
        }
    }

    fn word(&self, word: &str) -> String {
        if self.notation != Notation::Latex
            || matches!(word.as_bytes(), [letter] if letter.is_ascii_alphabetic())
        {
            return word.to_owned();
        }
        let escaped = word.chars().map(|letter| match letter {
            '_' | '$' | '%' | '&' | '#' | '{' | '}' | ' ' => format!("\\{letter}"),
            '^' | '~' => format!("\\text{{\\{letter}{{}}}}"),
            _ => letter.to_string(),
        });
        format!("\\mathit{{{}}}", String::from_iter(escaped))
    }
}
