; Motzkin's polynomial is never negative, though it is no sum of squares.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(assert (< (+ (* x x x x y y) (* x x y y y y) (* (- 3) x x y y) 1) 0))
(check-sat)
