//! The flags of z3 and cvc5, so that a client written for either can start eqcad in its place.

use std::ffi::OsString;
use std::time::Duration;

use super::units;

pub const HELP: &str = "\
Also accepted, from z3: -in, -smt2, -T:SECONDS, -t:MILLISECONDS, -memory:MB, -st, -version
and from cvc5: --incremental, --lang smt2, --tlimit MILLISECONDS, --tlimit-per MILLISECONDS,
--produce-models, --produce-unsat-cores, --print-success, --interactive, --quiet

RUST_LOG=debug, or RUST_LOG=eqcad::search=debug, traces the work on standard error.";

#[derive(clap::Args)]
pub struct DialectArgs {
    /// Set by z3's flags, whose users expect z3's form of irrational values.
    #[arg(long, hide = true)]
    pub z3: bool,
    #[arg(long, hide = true, value_parser = units::milliseconds)]
    pub tlimit: Option<Duration>,
    #[arg(long, hide = true, value_parser = units::milliseconds)]
    pub tlimit_per: Option<Duration>,
    #[arg(long, hide = true)]
    pub produce_unsat_cores: bool,
    #[arg(long, hide = true)]
    pub print_success: bool,
    #[arg(long = "lang", short = 'L', hide = true, value_parser = ["smt2", "smt2.6", "smtlib", "smtlib2", "smt"])]
    _language: Option<String>,
    /// These ask for what eqcad always does.
    #[arg(long = "incremental", short = 'i', hide = true, short_aliases = ['q', 'm'])]
    #[arg(aliases = ["produce-models", "produce-assignments", "produce-unsat-assumptions"])]
    #[arg(aliases = ["interactive", "no-interactive", "quiet"])]
    _always_on: bool,
}

/// Rewrites z3's flags, which have one dash and a colon, as ordinary long ones.
pub fn translate(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    arguments.scan(false, |only_files, argument| {
        *only_files |= argument == "--";
        let long = argument.to_str().filter(|_| !*only_files).and_then(long_form);
        Some(long.map_or(argument, OsString::from))
    })
}

fn long_form(flag: &str) -> Option<String> {
    Some(match flag.split_once(':').unwrap_or((flag, "")) {
        ("-in" | "-smt2", "") => "--z3".to_owned(),
        ("-st", "") => "--stats".to_owned(),
        ("-version", "") => "--version".to_owned(),
        ("smtlib2_compliant=true", "") => "--print-success".to_owned(),
        ("-T", seconds) => format!("--total-timeout={seconds}"),
        ("-t", milliseconds) => format!("--tlimit-per={milliseconds}"),
        ("-memory", megabytes) => format!("--memory={megabytes}"),
        _ => return None,
    })
}
