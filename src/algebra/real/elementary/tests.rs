use super::doubles::{LOG_TWO, RIGHT_ANGLE, reduced};
use super::*;
use crate::algebra::real::{Ball, Interval};
use crate::algebra::{Int, Rational, Sign};
use crate::budget::Budget;

const FUNCTIONS: [Elementary; 5] =
    [Elementary::Exp, Elementary::Log, Elementary::Sin, Elementary::Cos, Elementary::Atan];

fn exactly(value: f64) -> Estimate {
    Rational::from_f64(value).unwrap().into()
}

/// Whether no precision tells the value from a member.
fn meets(range: Interval, value: &Estimate, precision: Precision) -> bool {
    let is_beyond = |end: f64, side: Sign| {
        end.is_finite()
            && precision.sign(&precision.minus(value, &exactly(end)).unwrap()).unwrap() == Some(side)
    };
    !is_beyond(range.lower, Sign::Negative) && !is_beyond(range.upper, Sign::Positive)
}

/// Of any size, and often next to a multiple of a right angle or to 1.
fn argument(rng: &mut fastrand::Rng) -> f64 {
    let size = match rng.u8(..6) {
        0 => 2f64.powi(rng.i32(-1000..1000)) * rng.f64(),
        1 => f64::from(rng.u32(..1 << 30) >> rng.u32(..30)) * std::f64::consts::FRAC_PI_2,
        2 => 1.0 + (rng.f64() - 0.5) * 2f64.powi(-rng.i32(0..53)),
        _ => 2f64.powi(rng.i32(-4..11)) * rng.f64(),
    };
    if rng.bool() { size } else { -size }
}

#[test]
fn the_stored_constants_are_right() {
    let precision = Precision { bits: 600, budget: &Budget::unlimited() };
    assert!(precision.pi().unwrap().holds(&Precision { bits: 700, ..precision }.machin().unwrap()));
    let log_two = precision.call(Elementary::Log, &exactly(2.0)).unwrap();
    for (parts, value) in
        [(&LOG_TWO[..], log_two), (&RIGHT_ANGLE, precision.times(&Estimate::PI, &exactly(0.5)).unwrap())]
    {
        let rest = precision.minus(&exactly(parts[0]), &value).unwrap();
        assert!(meets(reduced(parts[0], 1.0, parts), &rest, precision));
    }
    assert!(meets(PI, &Estimate::PI, precision));
}

#[test]
fn known_digits_come_out() {
    let precision = Precision { bits: 200, budget: &Budget::unlimited() };
    let digits = |function, argument: Int| {
        let value = precision.call(function, &Rational::from(argument).into()).unwrap();
        let scaled = precision.times(&value, &Rational::from(Int::from(10).pow(30)).into()).unwrap();
        let [lower, upper] = precision.floors(&scaled, 0).unwrap();
        assert_eq!(lower, upper);
        lower.to_string()
    };
    assert_eq!(digits(Elementary::Exp, Int::ONE), "2718281828459045235360287471352");
    assert_eq!(digits(Elementary::Log, Int::from(10)), "2302585092994045684017991454684");
    assert_eq!(digits(Elementary::Atan, Int::from(2)), "1107148717794090503017065460178");
    assert_eq!(digits(Elementary::Cos, Int::from(10).pow(22)), "523214785395138945497594473384");
}

#[test]
fn doubles_and_short_balls_hold_what_long_balls_give() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(0), &Budget::unlimited());
    let (short, long) = (Precision { bits: 40, budget }, Precision { bits: 160, budget });
    for round in 0..6000 {
        let (function, member) = (FUNCTIONS[round % 5], argument(&mut rng));
        let Ok(value) = long.call(function, &exactly(member)) else { continue };
        let mut reach = || [0.0, 0.0, 1e-9, 0.3, 4.0][rng.usize(..5)] * rng.f64();
        let around = Interval::new(member - reach(), member + reach());
        let range = function.on(around).unwrap();
        assert!(meets(range, &value, long), "{function:?} of {member:e} is outside {range:?}");
        if around == Interval::point(member) && member.abs() < 100.0 {
            assert!(
                range.upper - range.lower < 1e-13 * range.upper.abs().max(1.0),
                "{function:?} of {member:e}"
            );
        }
        let wide = short.between(&exactly(around.lower), &exactly(around.upper)).unwrap();
        for enclosure in [wide, exactly(member)].iter().flat_map(|argument| short.call(function, argument)) {
            let sign = long.sign(&long.minus(&enclosure, &value).unwrap()).unwrap();
            assert!(matches!(sign, None | Some(Sign::Zero)), "{function:?} of {member:e}");
        }
    }
}

#[test]
fn identities_hold_at_every_precision() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(1), &Budget::unlimited());
    for _ in 0..300 {
        let precision = Precision { bits: rng.usize(30..900), budget };
        let call = |function, argument: &Estimate| precision.call(function, argument).unwrap();
        let x = Estimate::Near(Ball::from_f64(0.01 + 1.5 * rng.f64()).unwrap());
        let cosine = call(Elementary::Cos, &x);
        let tangent =
            precision.times(&call(Elementary::Sin, &x), &precision.power(&cosine, -1, 1).unwrap()).unwrap();
        let degree = rng.u32(2..6);
        let root = precision.power(&precision.power(&x, 1, degree).unwrap(), degree.into(), 1).unwrap();
        for same in
            [call(Elementary::Log, &call(Elementary::Exp, &x)), call(Elementary::Atan, &tangent), root]
        {
            let difference = precision.ball(&precision.minus(&same, &x).unwrap()).unwrap();
            assert!(difference.sign().is_none() && difference.size() < 16 - precision.bits as isize);
        }
    }
}
