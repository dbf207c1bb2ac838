/* Uses eqcad from C: the theory plugin, then a script. scripts/check_c.sh builds and runs it. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "eqcad.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EXPECT(condition)                                                      \
    do {                                                                       \
        if (!(condition)) {                                                    \
            fprintf(stderr, "line %d: expected %s\n", __LINE__, #condition);   \
            exit(EXIT_FAILURE);                                                \
        }                                                                      \
    } while (0)

static int32_t constraint(eqcad_theory *theory, const eqcad_term *terms, size_t count, int32_t relation) {
    int32_t literal;
    EXPECT(eqcad_theory_register(theory, terms, count, relation, &literal) == EQCAD_OK);
    return literal;
}

/* The unit circle meets the diagonal, but nowhere that x y > 1. */
static void solve(void) {
    eqcad_theory *theory = eqcad_theory_new();
    const int32_t x = eqcad_theory_new_variable(theory), y = eqcad_theory_new_variable(theory);
    const eqcad_power x1[] = {{x, 1}}, y1[] = {{y, 1}}, x2[] = {{x, 2}}, y2[] = {{y, 2}}, xy[] = {{x, 1}, {y, 1}};
    const eqcad_term circle[] = {{"1", x2, 1}, {"1", y2, 1}, {"-1", NULL, 0}};
    const eqcad_term diagonal[] = {{"1/2", x1, 1}, {"-1/2", y1, 1}};
    const eqcad_term hyperbola[] = {{"1", xy, 2}, {"-1", NULL, 0}};
    const int32_t on_circle = constraint(theory, circle, COUNT(circle), EQCAD_EQ);
    const int32_t on_diagonal = constraint(theory, diagonal, COUNT(diagonal), EQCAD_EQ);
    const int32_t near_axes = constraint(theory, hyperbola, COUNT(hyperbola), EQCAD_LE);

    eqcad_literals core;
    EXPECT(eqcad_theory_assert(theory, on_circle) == EQCAD_OK);
    EXPECT(eqcad_theory_push(theory) == EQCAD_OK);
    EXPECT(eqcad_theory_assert(theory, -near_axes) == EQCAD_OK);
    EXPECT(eqcad_theory_check(theory, EQCAD_COMPLETE, &core) == EQCAD_UNSAT);
    EXPECT(core.count == 2 && core.items[0] == on_circle && core.items[1] == -near_axes);
    printf("core: %d %d\n", core.items[0], core.items[1]);

    eqcad_value value;
    EXPECT(eqcad_theory_pop(theory, 1) == EQCAD_OK);
    EXPECT(eqcad_theory_assert(theory, on_diagonal) == EQCAD_OK);
    EXPECT(eqcad_theory_check(theory, EQCAD_COMPLETE, NULL) == EQCAD_SAT);
    EXPECT(eqcad_theory_value(theory, x, 10, &value) == EQCAD_OK);
    EXPECT(strcmp(value.polynomial, "-1 0 2") == 0);
    printf("x = %f, the root of [%s] in [%s, %s]\n", value.approximation, value.polynomial, value.lower, value.upper);

    /* An interrupt would usually be raised by another thread. */
    const char *reason;
    eqcad_interrupt *interrupt = eqcad_interrupt_new();
    const eqcad_limits limits = {10.0, 0, 0, interrupt};
    EXPECT(eqcad_theory_set_limits(theory, &limits) == EQCAD_OK);
    EXPECT(eqcad_theory_assert(theory, -near_axes) == EQCAD_OK);
    eqcad_interrupt_set(interrupt, true);
    EXPECT(eqcad_theory_check(theory, EQCAD_COMPLETE, NULL) == EQCAD_UNKNOWN);
    EXPECT(eqcad_theory_reason_unknown(theory, &reason) == EQCAD_OK && strcmp(reason, "interrupted") == 0);
    eqcad_interrupt_set(interrupt, false);
    EXPECT(eqcad_theory_check(theory, EQCAD_COMPLETE, NULL) == EQCAD_UNSAT);
    eqcad_interrupt_free(interrupt);
    eqcad_theory_free(theory);
}

/* x > 2 implies x > 1, and the plugin can say why. */
static void propagate(void) {
    eqcad_theory *theory = eqcad_theory_new();
    const eqcad_power x[] = {{eqcad_theory_new_variable(theory), 1}};
    const eqcad_term less_one[] = {{"1", x, 1}, {"-1", NULL, 0}}, less_two[] = {{"1", x, 1}, {"-2", NULL, 0}};
    const int32_t above_one = constraint(theory, less_one, COUNT(less_one), EQCAD_GT);
    const int32_t above_two = constraint(theory, less_two, COUNT(less_two), EQCAD_GT);

    eqcad_literals implied, reasons;
    EXPECT(eqcad_theory_assert(theory, above_two) == EQCAD_OK);
    EXPECT(eqcad_theory_check(theory, EQCAD_PARTIAL, NULL) == EQCAD_CONSISTENT);
    EXPECT(eqcad_theory_take_implied(theory, &implied) == EQCAD_OK);
    EXPECT(implied.count == 1 && implied.items[0] == above_one);
    EXPECT(eqcad_theory_explain(theory, above_one, &reasons) == EQCAD_OK);
    EXPECT(reasons.count == 1 && reasons.items[0] == above_two);
    eqcad_theory_free(theory);
}

/* A wrong call is refused, and the theory goes on working. */
static void misuse(void) {
    eqcad_theory *theory = eqcad_theory_new();
    const eqcad_power undeclared[] = {{7, 1}};
    const eqcad_term bad[] = {
        {"1", undeclared, 1}, {"1/0", NULL, 0}, {"one", NULL, 0}, {NULL, NULL, 0}, {"1", NULL, 1},
    };
    int32_t literal;
    eqcad_value value;
    for (size_t i = 0; i < COUNT(bad); i++) {
        EXPECT(eqcad_theory_register(theory, &bad[i], 1, EQCAD_EQ, &literal) == EQCAD_INVALID);
        printf("refused: %s\n", eqcad_theory_error(theory));
    }
    EXPECT(eqcad_theory_assert(theory, 0) == EQCAD_INVALID);
    EXPECT(eqcad_theory_assert(theory, INT32_MIN) == EQCAD_INVALID);
    EXPECT(eqcad_theory_pop(theory, 1) == EQCAD_INVALID);
    EXPECT(eqcad_theory_value(theory, 0, 0, &value) == EQCAD_INVALID);
    EXPECT(eqcad_theory_check(theory, 99, NULL) == EQCAD_INVALID);
    EXPECT(eqcad_theory_check(NULL, EQCAD_COMPLETE, NULL) == EQCAD_INVALID);
    EXPECT(eqcad_theory_check(theory, EQCAD_COMPLETE, NULL) == EQCAD_SAT);
    eqcad_theory_free(theory);
}

static void run_script(void) {
    const char *problem = "(declare-const x Real) (assert (= (* x x x) 8)) (check-sat)";
    const char *questions = "(get-value (x)) (get-value (y))";
    const char *responses;
    eqcad_session *session = eqcad_session_new(NULL);
    EXPECT(eqcad_session_run(session, problem, strlen(problem), &responses) == 0);
    EXPECT(strcmp(responses, "sat\n") == 0);
    EXPECT(eqcad_session_run(session, questions, strlen(questions), &responses) == 1);
    printf("%s", responses);
    eqcad_session_free(session);
}

int main(void) {
    printf("eqcad %s\n", eqcad_version());
    solve();
    propagate();
    misuse();
    run_script();
    return EXIT_SUCCESS;
}
