//! S-expressions, in which both scripts and certificates are written.

use std::str::FromStr;

use num_bigint::BigInt;

use crate::algebra::from_digits;
use crate::worker::poll;
use crate::{Checked, require};

const MAX_DEPTH: usize = 50_000;
const WORD_MARKS: &str = "~!@$%^&*_-+=<>.?/:#";
const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];
const MAX_DIGITS: usize = 700_000;

#[derive(Debug)]
pub(crate) enum Expr<'a> {
    /// A number, a keyword or a plain symbol.
    Word(&'a str),
    /// A symbol without its bars.
    Quoted(&'a str),
    String,
    List(Vec<Expr<'a>>),
}

impl<'a> Expr<'a> {
    pub(crate) fn symbol(&self) -> Checked<&'a str> {
        match self {
            Expr::Word(name) | Expr::Quoted(name) => Ok(name),
            _ => Err("expected a symbol".to_owned()),
        }
    }

    pub(crate) fn list(&self) -> Checked<&[Expr<'a>]> {
        if let Expr::List(items) = self { Ok(items) } else { Err("expected a list".to_owned()) }
    }

    pub(crate) fn tuple<const N: usize>(&self) -> Checked<&[Expr<'a>; N]> {
        self.list()?.try_into().map_err(|_| format!("expected a list of {N}"))
    }

    /// The word that begins a list, and the rest.
    pub(crate) fn form(&self) -> Checked<(&'a str, &[Expr<'a>])> {
        match self.list()? {
            [Expr::Word(head), rest @ ..] => Ok((head, rest)),
            _ => Err("expected a list that begins with a word".to_owned()),
        }
    }

    /// A number that fits a machine word.
    pub(crate) fn number<T: FromStr + Copy>(&self) -> Checked<T> {
        self.digits().and_then(|_| self.symbol().ok()?.parse().ok()).ok_or_else(|| NO_NUMBER.to_owned())
    }

    pub(crate) fn integer(&self) -> Checked<BigInt> {
        let size = from_digits(self.digits().ok_or(NO_NUMBER)?);
        Ok(if self.symbol()?.starts_with('-') { -size } else { size })
    }

    /// Those of a whole number, without its sign.
    fn digits(&self) -> Option<&'a str> {
        let Expr::Word(word) = self else { return None };
        let digits = word.strip_prefix('-').unwrap_or(word);
        ((1..=MAX_DIGITS).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then_some(digits)
    }
}

const NO_NUMBER: &str = "expected a number in range";

/// All the expressions of a whole text.
pub(crate) fn parse(mut text: &str) -> Checked<Vec<Expr<'_>>> {
    let mut exprs = Vec::new();
    while let Some((expr, rest)) = first(text)? {
        exprs.push(expr);
        text = rest;
    }
    Ok(exprs)
}

/// The first expression, if there is one, and the text after it.
pub(crate) fn first(text: &str) -> Checked<Option<(Expr<'_>, &str)>> {
    let mut open: Vec<Vec<Expr>> = Vec::new();
    let mut rest = text.trim_start_matches('\u{feff}').trim_start_matches(SPACES);
    while !rest.is_empty() {
        poll();
        let token;
        (token, rest) = rest.split_at(token_length(rest)?);
        let expr = match token.as_bytes()[0] {
            b'(' => {
                open.push(Vec::new());
                require(open.len() <= MAX_DEPTH, "the text is nested too deeply").map(|()| None)?
            }
            b')' => Some(Expr::List(open.pop().ok_or("a parenthesis closes nothing")?)),
            _ => atom(token)?,
        };
        match (expr, open.last_mut()) {
            (Some(expr), None) => return Ok(Some((expr, rest))),
            (Some(expr), Some(items)) => items.push(expr),
            (None, _) => {}
        }
        rest = rest.trim_start_matches(SPACES);
    }
    require(open.is_empty(), "the text is cut off: a parenthesis is never closed").map(|()| None)
}

fn token_length(text: &str) -> Checked<usize> {
    let closed_by = |mark: char, start: usize| {
        let place = text[start + 1..].find(mark).ok_or_else(|| format!("a {mark} is never closed"));
        place.map(|place| start + place + 2)
    };
    Ok(match text.as_bytes()[0] {
        b'(' | b')' => 1,
        b';' => text.find('\n').unwrap_or(text.len()),
        b'|' => closed_by('|', 0)?,
        b'"' => {
            // Two quotation marks in a string stand for one.
            let mut length = closed_by('"', 0)?;
            while text[length..].starts_with('"') {
                length = closed_by('"', length)?;
            }
            length
        }
        _ => text.find(|letter| SPACES.contains(&letter) || "();|\"".contains(letter)).unwrap_or(text.len()),
    })
}

/// `None` for a comment. Where solvers disagree on the end of a token, it is refused.
fn atom(token: &str) -> Checked<Option<Expr<'_>>> {
    require(!token.contains('\0'), "the text has a null character")?;
    match token.as_bytes()[0] {
        b';' => {
            let has_one_end = !token.trim_end_matches(SPACES).contains('\r');
            require(has_one_end, "a comment has a carriage return that ends no line").map(|()| None)
        }
        b'|' if token.contains('\\') => Err("a quoted symbol has a backslash".to_owned()),
        b'|' => Ok(Some(Expr::Quoted(&token[1..token.len() - 1]))),
        b'"' => Ok(Some(Expr::String)),
        _ => match token
            .chars()
            .find(|&letter| !letter.is_ascii_alphanumeric() && !WORD_MARKS.contains(letter))
        {
            Some(letter) => {
                Err(format!("a word has the character {letter:?}, which SMT-LIB does not allow there"))
            }
            None if token.contains('#') && !is_bit_string(token) => {
                Err(format!("{token} is no word of SMT-LIB"))
            }
            None => Ok(Some(Expr::Word(token))),
        },
    }
}

fn is_bit_string(word: &str) -> bool {
    [("#b", 2), ("#x", 16)].into_iter().any(|(prefix, radix)| {
        word.strip_prefix(prefix)
            .is_some_and(|rest| !rest.is_empty() && rest.chars().all(|digit| digit.is_digit(radix)))
    })
}
