; The arithmetic mean of three positive numbers is never below their geometric mean.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(assert (and (> a 0) (> b 0) (> c 0)))
(assert (< (+ (* a a a) (* b b b) (* c c c)) (* 3 a b c)))
(check-sat)
