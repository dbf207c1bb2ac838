//! Constants of `analysis/`.

/// The precision with which enclosures start.
pub(crate) const FIRST_BITS: usize = 128;

/// A sum with more terms stays one term of the sums that use it.
pub(crate) const LONGEST_MERGED_SUM: usize = 12;
/// The bits of a power of a weight, up to which it is taken out of a product.
pub(crate) const LONGEST_WEIGHT: f64 = 4_096.0;
/// `exp(k log x)` is a power up to about this `k`.
pub(crate) const MAX_SMALL_EXPONENT: u32 = 64;

/// The steps that an open case gets at a time, and how many are open at once.
pub(crate) const CASE_TURN: u64 = 100_000;
pub(crate) const MAX_OPEN_CASES: usize = 16;
/// With few variables, descent gets a third of the steps until it has had this many.
pub(crate) const EAGER_FINDING: u64 = 10_000_000;
/// The starts that a case gets once it cannot be refuted, and the models that it may propose in vain.
pub(crate) const LAST_STARTS: usize = 2_000;
pub(crate) const MAX_PROPOSALS: usize = 20;

/// The coefficients of a germ at the first try, and at the second.
pub(crate) const LENGTHS: [usize; 2] = [7, 20];
/// After this many splits, the longer germs are tried even if nothing has cancelled.
pub(crate) const PATIENT_DEPTH: usize = 8;
pub(crate) const DEEPEST_PIECE: usize = 400;
/// A fraction of at most this length may be a point at which an inequality touches.
pub(crate) const SPECIAL_BITS: usize = 14;
/// A remainder needs no more.
pub(crate) const REMAINDER_BITS: usize = 48;

/// Boxes give up at this share of the first box's width, and at this distance from zero.
pub(crate) const NARROWEST: f64 = 1e-13;
pub(crate) const FARTHEST: f64 = 1e60;
/// An axis is not split while another is this many times wider.
pub(crate) const WIDEST_RATIO: f64 = 64.0;
/// One box in this many is a start for descent.
pub(crate) const SEED_INTERVAL: u64 = 512;

/// How far from zero the random starts lie, and how far inside its boundary an inequality is asked to be, in turn.
pub(crate) const SPREADS: [f64; 7] = [2.0, 1.0, 7.0, 2.0, 0.3, 100.0, 1e4];
pub(crate) const MARGINS: [f64; 3] = [1e-3, 1e-6, 1e-9];
pub(crate) const MAX_ITERATIONS: usize = 100;
/// Descent ends after this many steps in a row that gain little.
pub(crate) const MAX_STALLS: usize = 6;
/// A point at this distance from meeting the conditions is worth a proof.
pub(crate) const NEARLY_MET: f64 = 1e-7;
/// What a condition that is undefined at a point adds to its error.
pub(crate) const UNDEFINED_COST: f64 = 1e12;

/// A guess is rounded to fractions within each of these.
pub(crate) const TOLERANCES: [f64; 5] = [0.1, 1e-3, 1e-6, 1e-12, 0.0];
/// A coordinate this near to a fraction with at most this denominator is taken for it.
pub(crate) const SNAPPING: f64 = 3e-6;
pub(crate) const SHORT_DENOMINATOR: f64 = 64.0;
pub(crate) const NEWTON_STEPS: usize = 3;

/// The most factors in an identity between exponentials, or between points on the circle.
pub(crate) const MAX_IDENTITY_DEGREE: f64 = 16.0;
/// The calls of one function whose order is stated pair by pair.
pub(crate) const MAX_ORDERED_CALLS: usize = 12;
/// The exponential gets no tangent farther out.
pub(crate) const LARGEST_TANGENT: f64 = 64.0;
/// The exact engines give up after this many models that the functions contradict.
pub(crate) const MAX_REFINEMENTS: usize = 200;
/// The steps of their first turn, and how many the other methods get for each of theirs.
pub(crate) const FIRST_EXACT_TURN: u64 = 1_000_000;
pub(crate) const ANALYSIS_SHARE: u64 = 4;
