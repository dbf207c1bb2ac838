#!/usr/bin/env python3
"""Offers eqcad-check refutations of scripts that are ill-formed or use a dialect.

Each script is a small unsatisfiable one, with a few changes that solvers may read in different ways. For each check,
the checker gets a refutation of `false`, and the certificates that eqcad writes for the script before the changes
and, now and then, after them. A fault is a crash, or an accepted refutation of a check that eqcad, in either dialect,
or z3 finds satisfiable. The exit code is 1 if there is one.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from random import Random

SECONDS = 5
OF_FALSE = "(eqcad-certificate 1 (check 1) (and 1) (assume 1 (-1)) (gate 2 (1) 1) (resolve 3 () 1 2))"
DECLARATIONS = ["(declare-const x Real)", "(declare-fun y () Real)", "(declare-const p Bool)"]
CHECK = re.compile(r"\(\s*\|?check-sat")
TOKEN = re.compile(r"[()]|[^\s()]+")
#: A solver prints this just before it answers a check.
MARK = "before check "


def table(text: str) -> list[str]:
    """The entries of a text that has line ends or " , " between them."""
    return [entry.strip() for line in text.strip().split("\n") for entry in line.split(" , ")]


#: Each is unsatisfiable in at least one reading, and needs all of its assertions for that.
CONTRADICTIONS = table("""
    (assert false) , (assert (< 1 0)) , (assert (< x x)) , (assert (> -1 0.0)) , (assert (< (abs (- 1.0)) 0.0))
    (assert (or)) , (assert (not (and))) , (assert (xor false)) , (assert (< (^ 2 2) 0)) , (assert (< (^ x 2) 0))
    (assert (distinct (^ x 0) 1)) , (assert (distinct (^ 0.0 0) 1)) , (assert (< (* x x) 0))
    (assert (> x 1)) (assert (< x 0)) , (assert (< (- x y) 0)) (assert (> (- x y) 2)) , (assert p) (assert (not p))
    (assert (> (* 2 x) y)) (assert (< x (/ y 2))) , (assert (< (* (/ 1 3) x) (/ x 3))) , (assert (< (abs x) 0))
    (assert (distinct (/ x 0) (/ x 0.0))) , (assert (= x y)) (assert (distinct (/ 1 x) (/ 1 y)))
    (assert (< (+ (* x x) (* y y)) 1)) (assert (> (* x y) 1)) , (assert (> (ite p 1 0.5) 2))
    (assert (let ((a x) (b 1)) (< (+ a b) a))) , (assert (let ((x 1)) (let ((x 0) (y x)) (= x y))))
    (assert (! false :named a)) , (assert (or (! (< 1 0) :named a) true)) (assert a) , (assert (< (as x Real) x))
    (define-fun f ((a Real)) Real (+ a 1)) (assert (< (f x) x)) , (define-fun c () Real 2.0) (assert (< c 1))
    (define-fun f ((a Real) (b Real)) Real (* a b)) (assert (< (f 2 x) (+ x x)))
    (define-const c Real 2) (assert (< (* c x) (+ x x))) , (define-fun f ((x Bool)) Bool (not x)) (assert (f true))
    (define-fun f ((a Int)) Int (* 2 a)) (assert (= (f 1) 1)) , (define-fun c () Int 1) (assert (= c 0))
    (declare-const n Int) (assert (< n n)) , (declare-const n Int) (assert (< (to_real n) n))
    (declare-const n Int) (assert (< 0 n)) (assert (< (* 2 n) 0)) , (declare-const n Int) (assert (< (* n n) 0))
    (declare-const n Int) (assert (< (- n n) (- 1))) , (declare-const n Int) (assert (> (/ n 2) (* 0.5 n)))
    (define-sort R () Real) (declare-const z R) (assert (< z z)) , (declare-const |a b| Real) (assert (< |a b| |a b|))
    (assert (< (root-obj (- (^ x 2) 2) 2) (root-obj (- (^ x 2) 2) 2))) , (assert (=> true true false))
    (push 1) (assert false) , (push 2) (pop 1) (assert (< x x)) , (check-sat) (assert (< y y))
""")
LOGICS = table("""
    ALL , QF_NRA , NRA , QF_LRA , LRA , QF_NIA , QF_LIA , QF_NIRA , QF_LIRA , AUFLIRA , AUFNIRA , QF_UFNRA , UFNIA
    QF_RDL , QF_IDL , QF_UFIDL , QF_UF , QF_BV , QF_NRAT , QF_AUFLIA , UFLRA , HORN , qf_nra , |QF_NRA| , QF_FD
""")
OPTIONS = table("""
    :global-declarations true , :global-decls true , :global_decls true , :GLOBAL-DECLS true , :global-decls false
    :global-declarations |true| , :global-declarations 1 , :smtlib2_compliant true , :smtlib2-compliant false
    :int-real-coercions false , :numeral-as-real true , :produce-unsat-cores true , :produce-proofs true
    :print-success true , :pp.decimal true , :type_check false , :rewriter.hi_div0 false , :smt.arith.solver 2
    :parser.ignore_bad_patterns false , :opt.priority box , :produce-models , :produce-models true false
""")
COMMANDS = table(r"""
    (push) , (push 0) , (push 1) , (push 2) , (push 1 2) , (push |1|) , (push -1) , (push 1.0) , (push x) , (push 01)
    (pop) , (pop 0) , (pop 1) , (pop 2) , (pop 1 2) , (pop |1|) , (pop -0) , (pop +1) , (|pop| 1) , ((pop 1)) , pop
    (reset) , (reset 1) , (reset-assertions) , (reset-assertions 1) , (exit) , (exit 0) , (check-sat) , (check-sat 1)
    (check-sat-assuming) , (check-sat-assuming (q)) , (check-sat-assuming ((! true :named a))) , (check-sat-using)
    (check-sat-using smt) , (check-sat [) , (|check-sat|) , (get-model) , (get-value ((! x :named c))) , (get-foo)
    (eval (! true :named a)) , (simplify (! 5.0 :named c)) , (minimize (! x :named c)) , (maximize 1) , (echo 1)
    (assert-soft false) , (assert-soft (! true :named a) :weight 2) , (apply simplify) , (assert-not true)
    (model-add x () Real 1.0) , (model-add c () Real 0.0) , (model-add a () Bool true) , (model-del x)
    (model-add f ((a Real)) Real a) , (model-add -1 () Real 5.0) , (declare-const -1 Real) , (declare-const |-1| Real)
    (declare-const x Bool) , (declare-const x Int) , (declare-const x Real) , (declare-const a Bool)
    (declare-const c Real) , (declare-const n Real) , (declare-const false Bool) , (declare-const |1| Real)
    (declare-const abs Real) , (declare-const z (Array Int Int)) , (declare-const z Foo) , (declare-const 1 Real)
    (declare-fun f (Real) Real) , (declare-fun f (Int) Int) , (declare-fun abs (Real) Real) , (declare-fun x (Real))
    (declare-sort R 0) , (declare-sort Int 0) , (define-sort R () Bool) , (define-sort Int () Real)
    (define-sort Real () Int) , (define-sort R (T) T) , (declare-datatypes ((T 0)) (((a) (c))))
    (define-fun abs ((a Real)) Real a) , (define-fun abs ((a Real)) Bool 0.0) , (define-fun c () Real 0.0)
    (define-fun < ((a Real) (b Real)) Bool false) , (define-fun / ((a Real) (b Real)) Real 1.0)
    (define-fun ^ ((a Real) (b Real)) Real a) , (define-fun to_real ((a Int)) Real 9.0) , (define-const a Bool true)
    (define-fun not ((a Bool)) Bool a) , (define-fun f ((a Real)) Real (- a 1.0)) , (define-fun false () Bool true)
    (define-fun g ((a Real) (a Real)) Real a) , (define-fun g ((a Real)) Bool (! true :named a))
    (define-fun-rec f ((a Real)) Real (- a 1.0)) , ((define-fun c () Real 0.0)) , (assert (! true :named a))
    (assert (forall ((z Real)) (! (> z 0) :named a))) , (assert (exists ((x Real)) (> x 0))) , (assert 1) , (assert)
    (assert (> (sin x) 0)) , (assert (! true :named c)) , (set-info :a |b\|) , (set-info :a "b\") , (set-info :a #|)
    (set-info :a "b""c") , (set-info :a 1x 2) , (set-info :a |#) , (set-info) , ( , ) , | , " , ; , #| , |#
""")
WORDS = table("""
    x , y , p , a , c , n , f , q , |x| , |false| , true , false , 0 , 1 , -1 , 01 , 1. , .5 , 1.0 , 0.5 , 1e1 , 1x
    -0 , -1. , --1 , -1x , 1.0.0 , #x1 , #b1 , |1| , |-1| , "s" , :named , x:y , Real , Int , Bool , |Real| , String
    and , or , xor , => , implies , iff , = , distinct , < , <= , + , - , * , / , div , mod , ^ , pow , abs , to_real
    to_int , ite , if , let , |let| , ! , |!| , as , _ , lambda , pi , sin , min , choice , () , (and) , (- 1) , (x)
""")
WRAPPERS = table("""
    (! @) , (! @ :named a) , (! @ :named x) , (! @ :named a :named a) , (! @ :weight 1) , (! @ :pattern (x))
    (! @ :named) , (! @ 1) , (let () @) , (let ((a 1) (a 2)) @) , (let ((u (and))) @) , (let ((u (* x y))) @)
    (let ((u (+ p 1))) @) , (let ((u q)) @) , (let ((abs 1)) @) , (let ((-1 1)) @) , (let ((|-1| 1)) @) , (@)
    (let ((false true)) @) , (let ((u 0.5)) @) , (let ((u (^ x y))) @) , (ite true @ @) , (ite true @ 1) , (and @)
    (+ @) , (* 1 @) , (* (+ 0 1) @) , (/ @ 1) , (^ @ 1) , (to_real @) , (- (- @)) , (as @ Real) , (as @ Int) , (xor @)
""")
CHARACTERS = [*"\r\n\t\f\v\0\x1a\x7f\ufeff\xa0\u2212\\,'[#:;|\"()", ";\r", ";\0", '""']


def add_command(script: list[str], rng: Random) -> None:
    script.insert(rng.randrange(len(script)), rng.choice(COMMANDS))


def add_logic(script: list[str], rng: Random) -> None:
    script.insert(rng.choice([0, 0, 0, rng.randrange(len(script))]), f"(set-logic {rng.choice(LOGICS)})")


def add_option(script: list[str], rng: Random) -> None:
    script.insert(rng.choice([0, 0, rng.randrange(len(script))]), f"(set-option {rng.choice(OPTIONS)})")


def add_past(script: list[str], rng: Random) -> None:
    """Puts commands first whose names may or may not be forgotten."""
    past = rng.choice([DECLARATIONS, script[:-1], []]) + rng.sample(COMMANDS, rng.randrange(2))
    past += rng.sample([each for each in COMMANDS if each.startswith("(de")], rng.randrange(2))
    options = [f"(set-option {option})" for option in rng.sample(OPTIONS[:6], rng.randrange(2))]
    ending = rng.choice(["(pop 1)", "(reset)", "(reset-assertions)", "(pop 1) (reset-assertions)"])
    script[:0] = [*options, "(push 1)", *past, ending]


def interrupt_scope(script: list[str], rng: Random) -> None:
    """Opens a scope, and closes it before the check in a way that may be rejected."""
    script.insert(rng.randrange(len(script)), "(push 1)")
    script[-1:-1] = [rng.choice(COMMANDS[:25]), rng.choice(["(pop 1)", "(push 1) (pop 1)"])]


def end_of_term(tokens: list[str], start: int) -> int:
    depth = 0
    for place in range(start, len(tokens)):
        depth += {"(": 1, ")": -1}.get(tokens[place], 0)
        if depth <= 0:
            return place + 1
    return len(tokens)


def change_term(script: list[str], rng: Random) -> None:
    """Wraps, replaces, repeats or drops a part of a command."""
    place = rng.randrange(max(0, len(script) - 4), len(script))
    tokens = TOKEN.findall(script[place])
    if starts := [start for start, token in enumerate(tokens) if start > 1 and token != ")"]:
        start = rng.choice(starts)
        end = end_of_term(tokens, start)
        pattern = rng.choice([*rng.sample(WRAPPERS, 5), *rng.sample(WORDS, 2), rng.choice(["@ @", ""])])
        tokens[start:end] = [pattern.replace("@", " ".join(tokens[start:end]))]
        script[place] = " ".join(tokens).replace("( ", "(")


def rename(script: list[str], rng: Random) -> None:
    old, new = rng.choice(["x", "f", "f", "a", "c", "R", "Real", "Int"]), rng.choice(WORDS)
    script[:] = [re.sub(rf"(?<=[ (]){old}(?=[ )])", lambda _: new, command) for command in script]


def add_character(script: list[str], rng: Random) -> None:
    place = rng.randrange(len(script))
    at = rng.choice([0, rng.randrange(len(script[place]) + 1)])
    script[place] = script[place][:at] + rng.choice(CHARACTERS) + script[place][at:]


def assume_instead(script: list[str], rng: Random) -> None:
    """Makes the last assertion an assumption, and may add a check without it."""
    if len(script) > 1 and script[-2].startswith("(assert ") and script[-1] == "(check-sat)":
        check = rng.choice(["(check-sat-assuming (@))", "(check-sat @)"]).replace("@", script[-2][8:-1])
        script[-2:] = [check, *["(check-sat)"] * rng.randrange(2)]


CHANGES: list[Callable[[list[str], Random], None]] = [
    *[add_command, add_logic, change_term, add_past] * 2,
    *[add_option, interrupt_scope, rename, add_character, assume_instead],
]


def commands_of(text: str) -> list[str]:
    return re.split(r" (?=\((?:assert|declare|define|push|pop|check))", text)


def generate(seed: int) -> tuple[str, str]:
    """A script before and after the changes."""
    rng = Random(seed)
    contradiction = rng.choice(CONTRADICTIONS)
    script = [*DECLARATIONS, *commands_of(contradiction), "(check-sat)"]
    original = "\n".join(script)
    for change in rng.choices(CHANGES, k=rng.choice([1, 1, 2, 2, 3])):
        change(script, rng)
    return original, "\n".join(script) + "\n"


class Programs:
    def __init__(self, args: argparse.Namespace, folder: Path) -> None:
        self.eqcad, self.checker, self.z3 = args.eqcad, args.checker, args.z3
        self.problem, self.evidence = folder / "problem.smt2", folder / "evidence.cert"
        self.written: dict[str, list[str]] = {}

    def run(self, script: str, *command: str | Path) -> tuple[int | None, str]:
        """The exit code and the output, or no code after a timeout."""
        self.problem.write_bytes(script.encode())
        try:
            finished = subprocess.run(command, capture_output=True, timeout=SECONDS, check=False)
        except subprocess.TimeoutExpired:
            return None, ""
        return finished.returncode, finished.stdout.decode(errors="replace")

    def certificates(self, script: str) -> list[str]:
        if script not in self.written:
            self.evidence.write_text("")
            self.run(script, self.eqcad, "--proof", self.evidence, self.problem)
            self.written[script] = re.split(r"(?=\(eqcad-certificate)", self.evidence.read_text())[1:]
        return self.written[script]

    def check(self, script: str, certificate: str, check: int) -> int | None:
        self.evidence.write_text(re.sub(r"\(check \d+\)", f"(check {check})", certificate, count=1))
        return self.run(script, self.checker, self.problem, self.evidence)[0]

    def satisfied(self, script: str) -> dict[int, str]:
        """The checks that some solver finds satisfiable, each with such a solver."""
        numbers = iter(range(1, len(script)))
        # A rejected check has no answer, so answers are told apart by marks. A check in a comment takes no number.
        marked = re.sub(
            rf';[^\n\r]*|"[^"]*"|\|[^|]*\||({CHECK.pattern})',
            lambda found: f'(echo "{MARK}{next(numbers)}"){found[0]}' if found[1] else found[0],
            script,
        )
        solvers = {"z3": [self.z3], "eqcad -smt2": [self.eqcad, "-smt2"], "eqcad": [self.eqcad]}
        outputs = {name: self.run(marked, *command, self.problem)[1] for name, command in solvers.items()}
        # Under QF_NRA z3 has no powers, and answers for the script without the assertions that have them.
        if "unknown constant ^" in outputs["z3"]:
            del outputs["z3"]
        return {
            int(number): name
            for name, output in outputs.items()
            for number in re.findall(rf'{MARK}(\d+)"?\n(?:success\n)?sat\n', output)
        }


def examine(seed: int, programs: Programs, counts: Counter[str]) -> None:
    original, script = generate(seed)
    own = programs.certificates(script) if seed % 4 == 0 else []
    certificates = dict.fromkeys([OF_FALSE, *programs.certificates(original), *own])
    checks = range(1, len(CHECK.findall(script)) + 1)
    codes = [(check, programs.check(script, each, check)) for check in checks for each in certificates]
    accepted = [check for check, code in codes if code == 0]
    satisfied = programs.satisfied(script) if accepted else {}
    faults = [f"{satisfied[check]} finds check {check} satisfiable" for check in accepted if check in satisfied]
    faults += [f"the checker ends with {code} on check {check}" for check, code in codes if code not in (0, 1)]
    counts.update({"scripts": 1, "refutations offered": len(codes), "accepted": len(accepted), "faults": len(faults)})
    counts["scripts with a fault"] += bool(faults)
    if faults:
        print(f"seed {seed}: {faults[0]}: {script!r}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    programs = Path(__file__).resolve().parent.parent / "target/release"
    parser.add_argument("--eqcad", default=programs / "eqcad")
    parser.add_argument("--checker", default=programs / "eqcad-check")
    parser.add_argument("--z3", default="z3")
    parser.add_argument("--seed", type=int, default=0, help="that of the first script")
    parser.add_argument("--count", type=int, default=10_000, help="how many scripts")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        subjects = Programs(args, Path(folder))
        control = "(check-sat) (assert false) (check-sat)"
        if list(subjects.satisfied(control)) != [1] or subjects.check(control, OF_FALSE, 2) != 0:
            parser.error("the programs do not answer a plain script as they should")
        for seed in range(args.seed, args.seed + args.count):
            examine(seed, subjects, counts)
    print(", ".join(f"{name}: {count}" for name, count in counts.items()))
    return int(counts["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
