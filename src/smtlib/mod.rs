//! SMT-LIB 2.6 text, in and out.
