use super::*;
use crate::algebra::testing::poly;

fn assert_new(theory: &mut Theory, text: &str, relation: Relation) -> Literal {
    let literal = theory.arith.linear.register(poly(text), relation).into();
    theory.assert(literal).unwrap();
    literal
}

#[test]
fn a_bound_implies_weaker_ones_until_it_is_popped() {
    let mut theory = Theory::new();
    let weaker = theory.arith.linear.register(poly("2*x + 2*y - 2"), Relation::Le).literal(false);
    theory.push();
    let bound = assert_new(&mut theory, "x + y - 3", Relation::Ge);
    assert!(matches!(theory.check(Effort::Partial), Verdict::Consistent));
    assert_eq!(theory.take_implied(), [weaker]);
    assert_eq!(theory.explain(weaker), Ok(vec![bound]));
    theory.pop(1).unwrap();
    assert_eq!(theory.explain(weaker), Err(Error::NotImplied));
}

#[test]
fn signs_refute_a_positive_sum_without_projection() {
    let mut theory = Theory::new();
    let mut needed = ["x", "y"].map(|text| assert_new(&mut theory, text, Relation::Gt)).to_vec();
    assert_new(&mut theory, "w - 5", Relation::Lt);
    needed.push(assert_new(&mut theory, "x^7*y^3 + x*y*z^2 + 3*y^5", Relation::Eq));
    assert!(matches!(theory.check(Effort::Complete), Verdict::Unsat(core) if core == needed));
    assert_eq!(theory.statistics().get("root-isolations-computed"), 0);
}

#[test]
fn a_core_cites_the_designated_equation() {
    let mut theory = Theory::new();
    let circle = assert_new(&mut theory, "x^2 + y^2 - 1", Relation::Eq);
    let beyond = assert_new(&mut theory, "2*x*y - 1", Relation::Gt);
    assert!(matches!(theory.check(Effort::Complete), Verdict::Unsat(core) if core == [circle, beyond]));
    assert_eq!(theory.designated(), [circle]);
}

#[test]
fn misuse_is_an_error() {
    let (mut theory, mut other) = (Theory::new(), Theory::new());
    let foreign = other.new_variable();
    let constraint = other.register(&foreign.into(), Relation::Gt).unwrap();
    assert_eq!(theory.register(&foreign.into(), Relation::Gt), Err(Error::UnknownVariable));
    assert_eq!(theory.assert(constraint), Err(Error::UnknownConstraint));
    assert_eq!(theory.pop(1), Err(Error::NoSuchLevel));
    let undefined = crate::BigRational::new_raw(1.into(), 0.into());
    assert_eq!(other.register(&(foreign + undefined), Relation::Eq), Err(Error::ZeroDenominator));
    let steep = Polynomial::term(&crate::BigRational::from_integer(1.into()), &[(foreign, MAX_DEGREE)]);
    assert_eq!(other.register(&(steep * foreign), Relation::Eq), Err(Error::DegreeTooHigh));
}

#[test]
fn an_interrupt_from_another_thread_leaves_the_theory_usable() {
    let (mut theory, limits) = (Theory::new(), Limits::default());
    theory.set_limits(limits.clone());
    assert_new(&mut theory, "x^2 - 2", Relation::Eq);
    limits.interrupt.raise();
    let (mut theory, verdict) = std::thread::spawn(move || {
        let verdict = theory.check(Effort::Complete);
        (theory, verdict)
    })
    .join()
    .unwrap();
    assert!(matches!(verdict, Verdict::Unknown(Reason::Interrupted)));
    limits.interrupt.clear();
    assert!(matches!(theory.check(Effort::Complete), Verdict::Sat(_)));
}

#[test]
fn a_hard_conjunction_goes_to_the_whole_solver_and_gets_a_small_core() {
    let mut theory = Theory::new();
    assert_new(&mut theory, "x^3*w + y^2*z*w^2 - z^3 + 7*x*y - 5", Relation::Gt);
    assert_new(&mut theory, "x^2*y^3 - w^3*z + 3*z*y^2 - w", Relation::Eq);
    let ball = assert_new(&mut theory, "x^2 + y^2 + z^2 - 3", Relation::Le);
    assert!(matches!(theory.check(Effort::Complete), Verdict::Sat(_)));
    let beyond = assert_new(&mut theory, "x*y + y*z + z*x - 3", Relation::Gt);
    let Verdict::Unsat(core) = theory.check(Effort::Complete) else { panic!() };
    assert_eq!(core, [ball, beyond]);
    assert!(theory.statistics().get("components-searched") > 0);
}

#[test]
fn the_literals_and_their_reasons_outlive_a_panic() {
    let mut theory = Theory::new();
    let weaker = theory.arith.linear.register(poly("x - 1"), Relation::Gt).literal(true);
    let circle = assert_new(&mut theory, "x^2 + y^2 - 4", Relation::Eq);
    theory.push();
    let bound = assert_new(&mut theory, "x - 3", Relation::Ge);
    assert!(matches!(theory.contained(|_| panic!("broken")), Verdict::Unknown(Reason::Internal)));
    assert_eq!((theory.take_implied(), theory.explain(weaker)), (vec![weaker], Ok(vec![bound])));
    assert!(matches!(theory.check(Effort::Complete), Verdict::Unsat(core) if core == [circle, bound]));
    theory.pop(1).unwrap();
    assert!(matches!(theory.check(Effort::Complete), Verdict::Sat(_)));
}
