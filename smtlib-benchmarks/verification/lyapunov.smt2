; x^2 + y^2 falls along every path of x' = -x + y^3, y' = -y near the origin, but not everywhere.
(set-logic QF_NRA)
(set-info :status sat)
(declare-const x Real)
(declare-const y Real)
(assert (> (+ (* 2 x (+ (- x) (* y y y))) (* 2 y (- y))) 0))
(check-sat)
