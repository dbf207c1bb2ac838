use super::jet::{Jets, Order};
use super::*;
use crate::budget::Budget;

fn fraction(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}

fn verdict(graph: Graph, goal: NodeId, hypotheses: Vec<NodeId>) -> Progress {
    let (mut proof, budget) = (Proof::new(graph, goal, hypotheses), Budget::unlimited());
    let steps = std::iter::repeat_with(|| proof.advance(&budget).unwrap());
    steps.take(100_000).find(|progress| !matches!(progress, Progress::Open)).unwrap()
}

/// `(x - 1/3)^2 + (y - x)^2 + tilt * (x - 1/3)`.
fn bowl(tilt: Rational) -> Progress {
    let mut graph = Graph::new();
    let [x, y] = [0, 1].map(|axis| graph.coordinate(axis));
    let shifted = graph.sum(vec![(x, fraction(1, 1)), (Graph::ONE, fraction(-1, 3))]);
    let gap = graph.sum(vec![(y, fraction(1, 1)), (x, fraction(-1, 1))]);
    let [first, second] = [shifted, gap].map(|base| graph.product(base, base));
    let goal = graph.sum(vec![(first, Rational::ONE), (second, Rational::ONE), (shifted, tilt)]);
    verdict(graph, goal, Vec::new())
}

#[test]
fn a_point_of_equality_is_settled_by_its_exact_slopes() {
    assert!(matches!(bowl(Rational::ZERO), Progress::Proved));
    for sign in [1, -1] {
        assert!(!matches!(bowl(fraction(sign, i64::MAX)), Progress::Proved));
    }
}

#[test]
fn a_hypothesis_that_rules_out_the_lowest_face_proves_nothing() {
    let mut graph = Graph::new();
    let x = graph.coordinate(0);
    let [goal, hypothesis] =
        [2, 4].map(|below| graph.sum(vec![(x, Rational::ONE), (Graph::ONE, fraction(-1, below))]));
    assert!(matches!(verdict(graph, goal, vec![hypothesis]), Progress::False));
}

#[test]
fn jets_enclose_the_derivatives() {
    // The square root of x + y, over y, at (1/2, 1/2).
    let mut graph = Graph::new();
    let [x, y] = [0, 1].map(|axis| graph.coordinate(axis));
    let sum = graph.sum(vec![(x, Rational::ONE), (y, Rational::ONE)]);
    let (root, reciprocal) =
        (graph.power(sum, &fraction(1, 2)).unwrap(), graph.power(y, &fraction(-1, 1)).unwrap());
    let (goal, mut jets) = (graph.product(root, reciprocal), <Jets>::default());
    let order = Order { axes: &[0, 1], has_curvature: true };
    jets.evaluate(&graph, &[Interval::point(0.5); MAX_DIMENSION], order, &Budget::unlimited()).unwrap();
    let jet = jets.of(goal);
    let found = [
        jet.value,
        jet.slopes[0],
        jet.slopes[1],
        jet.curvature(0, 0),
        jet.curvature(0, 1),
        jet.curvature(1, 1),
    ];
    for (range, exact) in found.into_iter().zip([2.0, 1.0, -3.0, -0.5, -2.5, 11.5]) {
        assert!(range.contains(exact) && range.upper - range.lower < 1e-12, "{range:?} for {exact}");
    }
}
