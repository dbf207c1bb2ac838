; With a rate of at most 4, the logistic map keeps the unit interval.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const rate Real)
(declare-const x Real)
(assert (<= 0 rate 4))
(assert (<= 0 x 1))
(assert (not (<= 0 (* rate x (- 1 x)) 1)))
(check-sat)
