//! DPLL(T): the CDCL core driving the theory plugin.
