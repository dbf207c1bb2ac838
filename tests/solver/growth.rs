//! Problems of any size, whose cost in steps must grow no faster than they do.

use eqcad::solver::{Answer, Op, Options, Solver, Sort, Term};

/// Builds terms tersely.
struct Builder(Solver);

impl Builder {
    fn new() -> Builder {
        Builder(Solver::default())
    }

    fn reals(&mut self, count: usize) -> Vec<Term> {
        (0..count).map(|_| self.0.declare(Sort::Real)).collect()
    }

    fn apply(&mut self, op: Op, args: &[Term]) -> Term {
        self.0.apply(op, args).unwrap()
    }

    fn with(&mut self, op: Op, term: Term, number: i64) -> Term {
        let number = self.0.integer(number);
        self.apply(op, &[term, number])
    }

    fn assert(&mut self, op: Op, args: &[Term]) {
        let formula = self.apply(op, args);
        self.0.assert(formula).unwrap();
    }

    fn assert_with(&mut self, op: Op, term: Term, number: i64) {
        let formula = self.with(op, term, number);
        self.0.assert(formula).unwrap();
    }

    fn query(&mut self, ask: impl FnOnce(&mut Builder)) -> Answer {
        self.0.push(1);
        ask(self);
        let answer = self.0.check();
        self.0.pop(1).unwrap();
        answer
    }

    fn count(&self, name: &str) -> u64 {
        self.0.statistics().get(name)
    }
}

/// Five times the size may take six times the steps.
fn assert_linear(size: usize, run: impl Fn(usize) -> Builder) {
    let [small, large] = [size, 5 * size].map(|size| run(size).count("steps"));
    assert!(large <= 6 * small, "{small} steps, then {large}");
}

/// Each step goes down by three, or by at most one.
fn branching(steps: usize, checks_each: bool) -> Builder {
    let mut builder = Builder::new();
    let states = builder.reals(steps + 1);
    builder.assert_with(Op::Eq, states[0], 0);
    for (step, pair) in states.windows(2).enumerate() {
        let [far, near] = [3, 1].map(|drop| builder.with(Op::Sub, pair[0], drop));
        let cases =
            [builder.apply(Op::Eq, &[pair[1], far]), builder.apply(Op::Le, &[near, pair[1], pair[0]])];
        builder.assert(Op::Or, &cases);
        if checks_each || step + 1 == steps {
            let lowest = -3 * (step as i64 + 1);
            assert_eq!(builder.query(|builder| builder.assert_with(Op::Gt, pair[1], 0)), Answer::Unsat);
            assert_eq!(builder.query(|builder| builder.assert_with(Op::Lt, pair[1], lowest)), Answer::Unsat);
        }
    }
    builder
}

#[test]
fn bounds_pass_through_a_chain_of_disjunctions() {
    assert_linear(100, |steps| branching(steps, true));
    assert_linear(100, |steps| branching(steps, false));
}

#[test]
fn a_query_does_not_pay_for_its_base() {
    let cost = |size| {
        let mut builder = Builder::new();
        let squares: Vec<Term> =
            builder.reals(size).into_iter().map(|real| builder.apply(Op::Pow(2), &[real])).collect();
        squares.iter().for_each(|&square| builder.assert_with(Op::Gt, square, 2));
        let mut ask = |index: usize| {
            assert_eq!(
                builder.query(|builder| builder.assert_with(Op::Lt, squares[index], 1)),
                Answer::Unsat
            );
            builder.count("steps")
        };
        let first = ask(0);
        ask(1) - first
    };
    assert_eq!(cost(10), cost(1000));
}

/// No bound holds along the way, so each query needs the one before it.
#[test]
fn a_refuted_query_serves_the_next() {
    let mut builder = Builder::new();
    builder.0.options_mut().limits.steps = Some(20_000_000);
    let [left, right] = [(); 2].map(|()| builder.reals(61));
    builder.assert(Op::Le, &[left[0], right[0]]);
    for step in 1..=60 {
        let cases = [(-1, 0), (1, 2), (-3, -3)].map(|(a, b)| {
            let moves = [(&left, a), (&right, b)].map(|(states, change)| {
                let moved = builder.with(Op::Add, states[step - 1], change);
                builder.apply(Op::Eq, &[states[step], moved])
            });
            builder.apply(Op::And, &moves)
        });
        builder.assert(Op::Or, &cases);
        assert_eq!(
            builder.query(|builder| builder.assert(Op::Gt, &[left[step], right[step]])),
            Answer::Unsat,
            "{step}"
        );
    }
}

#[test]
fn a_cycle_of_inequalities_is_linear() {
    let cycle = |size: usize, relation, expected| {
        let mut builder = Builder::new();
        let reals = builder.reals(size);
        (0..size).for_each(|index| builder.assert(relation, &[reals[index], reals[(index + 1) % size]]));
        builder.assert_with(Op::Gt, reals[0], 7);
        assert_eq!(builder.0.check(), expected);
        builder
    };
    assert_linear(200, |size| cycle(size, Op::Lt, Answer::Unsat));
    assert_linear(200, |size| cycle(size, Op::Le, Answer::Sat));
}

#[test]
fn a_count_of_conditions_knows_its_range() {
    let mut builder = Builder::new();
    builder.0.options_mut().limits.steps = Some(2_000_000);
    let [zero, one] = [0, 1].map(|number| builder.0.integer(number));
    let conditions: Vec<Term> =
        builder.reals(200).into_iter().map(|real| builder.apply(Op::Gt, &[real, zero])).collect();
    let summands: Vec<Term> =
        conditions.iter().map(|&holds| builder.apply(Op::Ite, &[holds, one, zero])).collect();
    let count = builder.apply(Op::Add, &summands);
    assert_eq!(builder.query(|builder| builder.assert_with(Op::Ge, count, 100)), Answer::Sat);
    assert_eq!(builder.query(|builder| builder.assert_with(Op::Gt, count, 200)), Answer::Unsat);
}

#[test]
fn a_long_distinct_stays_small() {
    let mut builder = Builder::new();
    let reals = builder.reals(2_500);
    builder.assert(Op::Distinct, &reals);
    assert_eq!(builder.0.check(), Answer::Sat);
    assert!(builder.count("terms-held") + builder.count("gates-held") < 20 * 2_500);
}

#[test]
fn a_long_distinct_is_spelled_out_when_a_refutation_needs_its_pairs() {
    let mut builder = Builder::new();
    builder.0.options_mut().limits.steps = Some(30_000_000);
    let reals = builder.reals(80);
    builder.assert(Op::Distinct, &reals);
    for _ in 0..2 {
        let answer = builder.query(|builder| {
            let most = builder.apply(Op::Distinct, &reals[1..]);
            builder.assert(Op::Not, &[most]);
        });
        assert_eq!(answer, Answer::Unsat);
    }
    assert_eq!(builder.0.check(), Answer::Sat);
}

#[test]
fn a_long_distinct_keeps_its_meaning_in_both_polarities() {
    for preprocess in [true, false] {
        let mut options = Options::default();
        options.preprocess = preprocess;
        let mut builder = Builder(Solver::new(options));
        let mut members = builder.reals(40);
        members[39] = builder.apply(Op::Abs, &[members[39]]);
        let distinct = builder.apply(Op::Distinct, &members);
        let (repeated, ascending) = (builder.apply(Op::Not, &[distinct]), builder.apply(Op::Lt, &members));
        let (pinched, descending) =
            (builder.apply(Op::Le, &[members[3], members[39], members[3]]), builder.apply(Op::Ge, &members));
        let table = [
            ([distinct, pinched], Answer::Unsat),
            ([distinct, descending], Answer::Sat),
            ([repeated, ascending], Answer::Unsat),
            ([repeated, descending], Answer::Sat),
            ([distinct, ascending], Answer::Sat),
        ];
        for (row, (assumptions, expected)) in table.into_iter().enumerate() {
            assert_eq!(builder.0.check_assuming(&assumptions), Ok(expected), "row {row}, {preprocess}");
        }
    }
}
