//! Client libraries that were written for z3 and cvc5 drive eqcad over pipes.

use rsmt2::parse::{ExprParser, IdentParser, ModelParser, SymParser, ValueParser};
use rsmt2::{SmtConf, SmtRes, Solver};
use smtlib_lowlevel::ast::{GeneralResponse, Script};
use smtlib_lowlevel::backend::z3_binary::Z3Binary;
use smtlib_lowlevel::{Driver, Storage};

use crate::EQCAD;

/// Has rsmt2 find the parts of a response, and keeps each as text.
#[derive(Clone, Copy)]
struct Verbatim;

impl SymParser<String, &str> for Verbatim {
    fn parse_sym(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }
}

impl IdentParser<String, String, &str> for Verbatim {
    fn parse_ident(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }

    fn parse_type(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }
}

impl ModelParser<String, String, String, &str> for Verbatim {
    fn parse_value(self, input: &str, _: &String, _: &[(String, String)], _: &String) -> SmtRes<String> {
        Ok(input.into())
    }
}

impl ExprParser<String, (), &str> for Verbatim {
    fn parse_expr(self, input: &str, (): ()) -> SmtRes<String> {
        Ok(input.into())
    }
}

impl ValueParser<String, &str> for Verbatim {
    fn parse_value(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }
}

fn converse(mut configuration: SmtConf, irrational: &str) -> SmtRes<()> {
    configuration.models();
    configuration.incremental();
    configuration.unsat_cores();
    configuration.check_success();
    // rsmt2 does not send assumptions to cvc.
    let sends_assumptions = configuration.get_check_sat_assuming().is_some();
    let mut solver = Solver::new(configuration, Verbatim)?;
    solver.set_custom_logic("QF_NRA")?;
    solver.declare_const("x", "Real")?;
    solver.declare_const("large", "Bool")?;
    solver.named_assert("positive", "(> x 0)")?;
    solver.assert("(= large (> x 5))")?;

    solver.push(1)?;
    solver.assert("(= (* 4 x x) 9)")?;
    assert!(solver.check_sat()?);
    let model: Vec<(String, String, String)> = solver.get_model_const()?;
    let model: Vec<_> = model.iter().map(|(name, sort, value)| format!("{name}: {sort} = {value}")).collect();
    assert_eq!(model, ["x: Real = (/ 3.0 2.0)", "large: Bool = false"]);
    if sends_assumptions {
        assert!(!solver.check_sat_assuming(["large"])?);
        assert!(solver.check_sat()?);
    }
    solver.pop(1)?;

    solver.assert("(= (* x x) 2)")?;
    assert!(solver.check_sat()?);
    let values: Vec<(String, String)> = solver.get_values(["x", "(* x x)"])?;
    assert!(values[0].1.starts_with(irrational), "{values:?}");
    assert_eq!(values[1], ("(* x x)".to_owned(), "2.0".to_owned()));

    solver.named_assert("small", "(< x 1)")?;
    assert!(!solver.check_sat()?);
    assert_eq!(solver.get_unsat_core::<String>()?, ["positive", "small"]);
    assert!(solver.assert("(> y 0)").unwrap_err().to_string().contains("unknown symbol y"));
    solver.kill()
}

#[test]
fn rsmt2_takes_eqcad_for_z3() {
    converse(SmtConf::z3(EQCAD), "(root-obj ").unwrap();
}

#[test]
fn rsmt2_takes_eqcad_for_cvc() {
    converse(SmtConf::cvc4(EQCAD), "(root-of-with-interval ").unwrap();
}

#[test]
fn an_independent_reader_understands_each_response() {
    let dialogue = [
        ("(set-logic QF_NRA)", "success"),
        ("(declare-const |a b| Real)", "success"),
        ("(declare-const p Bool)", "success"),
        ("(assert (! (= (* 3 |a b|) (- 1)) :named third))", "success"),
        ("(assert (= p (< |a b| 0)))", "success"),
        ("(check-sat)", "sat"),
        ("(get-model)", "((define-fun |a b| () Real (- (/ 1.0 3.0))) (define-fun p () Bool true))"),
        ("(get-value (p (+ |a b| 1)))", "((p true) ((+ |a b| 1) (/ 2.0 3.0)))"),
        ("(check-sat-assuming ((not p)))", "unsat"),
        ("(get-info :name)", "(:name \"eqcad\")"),
    ];
    let storage = Storage::new();
    let mut driver = Driver::new(&storage, Z3Binary::new(EQCAD).unwrap()).unwrap();
    let mut send = |command| driver.exec(Script::parse(&storage, command).unwrap().0[0]).unwrap();
    for (command, response) in dialogue {
        assert_eq!(send(command).to_string(), response);
    }
    assert!(
        matches!(send("(assert |no such|)"), GeneralResponse::Error(cause) if cause.contains("|no such|"))
    );
}
