"""The table of constructs, with the feature that each belongs to and its usual sizes."""

from collections.abc import Callable
from dataclasses import dataclass

from . import formulas, passages, queries, real_terms
from .script import Script
from .terms import Formula, Number

ENLARGEMENT = 100


@dataclass(frozen=True)
class Construct:
    feature: str
    make: Callable[[Script, int], Number | Formula | None]
    smallest: int
    largest: int

    @property
    def name(self) -> str:
        return self.make.__name__

    def add_to(self, script: Script, *, is_enlarged: bool) -> None:
        # Small sizes are the likeliest, which keeps most runs short.
        size = round(self.smallest * (self.largest / self.smallest) ** script.random.random() ** 2)
        if is_enlarged:
            size = ENLARGEMENT * script.random.randint(self.smallest, self.largest)
        script.features.add(self.feature)
        made = self.make(script, size)
        if isinstance(made, Number):
            made = script.constrain(script.define_number(made) if script.chance(0.7) else made)
        if made is not None:
            is_defined = script.chance(0.5)
            formula = script.define_formula(made) if is_defined else made
            # A name that is not asserted here leaves a model within reach, in which its value can be asked.
            if not is_defined or script.chance(0.7):
                script.require(formula)


CONSTRUCTS = [
    Construct("polynomials", real_terms.wide_sum, 2, 30),
    Construct("polynomials", real_terms.wide_product, 2, 10),
    Construct("polynomials", real_terms.high_degree, 3, 40),
    Construct("polynomials", real_terms.power_of_sum, 2, 14),
    Construct("polynomials", real_terms.close_roots, 3, 30),
    Construct("polynomials", passages.many_assertions, 2, 20),
    Construct("polynomials", passages.many_variables, 2, 30),
    Construct("numerals", real_terms.huge_numeral, 10, 1000),
    Construct("nesting", real_terms.deep_term, 2, 300),
    Construct("nesting", formulas.deep_formula, 2, 300),
    Construct("ite", real_terms.ite_table, 2, 100),
    Construct("ite", real_terms.sum_of_ites, 2, 12),
    Construct("chains", real_terms.let_chain, 2, 100),
    Construct("chains", real_terms.doubling_definitions, 2, 25),
    Construct("chains", real_terms.composing_definitions, 2, 16),
    Construct("chains", real_terms.calling_definitions, 2, 100),
    Construct("chains", passages.substitution_chain, 2, 50),
    Construct("division", real_terms.quotients, 1, 8),
    Construct("division", passages.table_by_zero, 2, 80),
    Construct("roots", real_terms.root_of_degree, 2, 9),
    Construct("roots", real_terms.nested_roots, 1, 10),
    Construct("roots", real_terms.algebraic_product, 2, 9),
    Construct("roots", real_terms.sum_of_radicals, 2, 6),
    Construct("integers", real_terms.integer_terms, 1, 10),
    Construct("integers", real_terms.deep_integer_term, 1, 50),
    Construct("integers", formulas.integer_tests, 1, 6),
    Construct("functions", real_terms.function_calls, 2, 12),
    Construct("functions", real_terms.nested_calls, 2, 100),
    Construct("functions", real_terms.many_arguments, 2, 10),
    Construct("functions", passages.function_table, 2, 60),
    Construct("functions", formulas.declared_sort, 2, 10),
    Construct("Boolean structure", formulas.clauses, 2, 12),
    Construct("Boolean structure", formulas.chained_comparison, 3, 20),
    Construct("distinct", formulas.distinct, 3, 30),
    Construct("cardinality", formulas.cardinality, 3, 30),
    Construct("quantifiers", formulas.nested_quantifiers, 1, 5),
    Construct("quantifiers", formulas.deep_quantifiers, 1, 50),
    Construct("quantifiers", formulas.wide_binder, 1, 5),
    Construct("quantifiers", formulas.other_sorts_bound, 1, 4),
    Construct("quantifiers", formulas.quantified_conditions, 1, 4),
    Construct("quantifiers", formulas.quantified_divisor, 1, 2),
    Construct("quantifiers", formulas.quantified_definitions, 1, 8),
    Construct("quantifiers", passages.shared_existential, 2, 30),
    Construct("systems", passages.quadratic_system, 2, 7),
    Construct("systems", passages.finitely_many_points, 2, 6),
    Construct("refutations", passages.refutable_cycle, 2, 20),
    Construct("refutations", passages.refutable_ball, 2, 4),
    Construct("objectives", passages.objectives, 1, 4),
    Construct("objectives", passages.objective_in_a_ball, 1, 10),
    Construct("objectives", passages.soft_constraints, 2, 10),
    Construct("scopes", passages.deep_scopes, 2, 30),
    Construct("queries", queries.assumptions, 1, 10),
    Construct("queries", queries.many_values, 2, 8),
    Construct("queries", queries.many_digits, 10, 1000),
    Construct("queries", queries.many_checks, 2, 3),
]

# These need longer limits than the rest, so they get runs of their own.
ENCLOSED_ROOTS = [
    Construct("enclosed roots", passages.system_of_high_degree, 25, 45),
    Construct("enclosed roots", passages.system_of_many_equations, 7, 12),
]
