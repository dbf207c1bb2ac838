; The unit circle meets the parabola y = x^2, at irrational points only.
(set-logic QF_NRA)
(set-info :status sat)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ (* x x) (* y y)) 1))
(assert (= y (* x x)))
(check-sat)
