"""Turns a seed into a script and its arguments."""

from dataclasses import dataclass
from random import Random

from . import arguments, formulas, passages, queries
from .case import Case, Known
from .constructs import CONSTRUCTS, ENCLOSED_ROOTS, Construct
from .script import Script
from .terms import compare, constant

SHARES = {"script": 0.68, "enclosed": 0.02, "solutions": 0.1, "qe": 0.1, "cad": 0.1}
ENLARGED_SHARE = 0.25
SHORTEST_SECONDS, LONGEST_SECONDS = 0.02, 0.2
# Newton's method waits for the exact ones, so it takes this long to enclose a root and then use it.
ENCLOSING_SECONDS = 0.8
# A subcommand reads no further than the first check, and a decomposition refuses the rest of these.
FEATURES_TO_AVOID = {
    "solutions": {"queries"},
    "qe": {"queries", "integers", "functions"},
    "cad": {"queries", "integers", "functions", "roots", "quantifiers"},
}


@dataclass(frozen=True)
class Generated:
    case: Case
    features: frozenset[str]
    enlarged: tuple[str, ...]


class Composer:
    def __init__(self, seed: int, stretch: float) -> None:
        self.random = Random(seed)
        [self.kind] = self.random.choices(list(SHARES), list(SHARES.values()))
        [known] = self.random.choices([Known.SATISFIABLE, Known.NOTHING, Known.CONTRADICTORY], [5, 4, 1])
        self.script = Script(self.random, known)
        self.script.names_assertions = self.script.chance(0.25)
        self.stretch = stretch
        self.enlarged: list[str] = []

    def seconds(self) -> float:
        usual = SHORTEST_SECONDS * (LONGEST_SECONDS / SHORTEST_SECONDS) ** self.random.random() ** 2
        # A large input needs the most time to get past being read.
        seconds = LONGEST_SECONDS if self.enlarged and self.script.chance(0.4) else usual
        return round(self.stretch * (ENCLOSING_SECONDS if self.kind == "enclosed" else seconds), 3)

    def pick(self, count: int) -> list[tuple[Construct, bool]]:
        """Some constructs, and for each whether it is enlarged."""
        # A refusal must be clean too, so now and then a subcommand gets what it cannot take.
        avoided = FEATURES_TO_AVOID.get(self.kind, set())
        if avoided and self.script.chance(0.1):
            avoided = {"queries"}
        chosen = self.random.choices([each for each in CONSTRUCTS if each.feature not in avoided], k=count)
        enlarged_count = self.random.choice([1, 1, 1, 2]) if self.script.chance(ENLARGED_SHARE) else 0
        places = self.random.sample(range(count), min(count, enlarged_count))
        return [(construct, place in places) for place, construct in enumerate(chosen)]

    def add(self, construct: Construct, is_enlarged: bool) -> None:
        construct.add_to(self.script, is_enlarged=is_enlarged)
        if is_enlarged:
            self.enlarged.append(construct.name)

    def declare_reals(self, most: int) -> None:
        for _ in range(self.random.randint(1, most)):
            self.script.new_real()

    def change_scope(self) -> None:
        script = self.script
        if script.outer_scopes and script.chance(0.6):
            script.pop()
            script.new_real()
        elif script.chance(0.06):
            script.features.add("reset")
            script.reset(self.random.choice(["(reset)", "(reset-assertions)"]))
            self.declare_reals(3)
        elif script.chance(0.4):
            script.features.add("scopes")
            script.push()

    def write_script(self) -> None:
        self.declare_reals(4)
        for construct, is_enlarged in self.pick(self.random.choice([1, 2, 2, 3, 3, 4, 6])):
            if self.script.chance(0.3):
                if self.script.features:
                    queries.check_and_ask(self.script)
                self.change_scope()
            self.add(construct, is_enlarged)
        queries.check_and_ask(self.script)

    def write_enclosed(self) -> None:
        """A root that is only enclosed, and then whatever might compare, print or inherit it."""
        script = self.script
        if script.chance(0.4):
            script.push()
        self.add(self.random.choice(ENCLOSED_ROOTS), script.chance(0.1))
        if script.outer_scopes and script.chance(0.8):
            script.pop()
        if not script.scope.reals or script.chance(0.3):
            script.require(compare("<", script.new_real(), constant(7)))
        if script.chance(0.5):
            script.features.add("objectives")
            script.add(f"(maximize {script.scope.reals[-1].text})")
        else:
            self.add(*self.pick(1)[0])
        queries.check_and_ask(script)

    def write_for_subcommand(self) -> None:
        script = self.script
        # The script's own limit may drop its false assertion, and the subcommand must then not claim a whole result.
        if script.chance(0.5 if script.known is Known.CONTRADICTORY else 0.1):
            script.add("(set-option :timeout 1)")
        if self.kind == "solutions" and script.chance(0.4):
            script.features.add("systems")
            passages.quadratic_system(script, self.random.randint(2, 7))
        else:
            self.declare_reals(3)
            if self.kind == "solutions" and script.chance(0.7):
                passages.finitely_many_points(script, self.random.randint(2, 5))
        for construct, is_enlarged in self.pick(self.random.choice([0, 1, 1, 2] if self.kind != "cad" else [1, 1, 2])):
            self.add(construct, is_enlarged)
        if self.kind == "qe":
            script.features.add("quantifiers")
            script.require(formulas.nested_quantifiers(script, self.random.randint(1, 2)))

    def compose(self) -> Generated:
        script = self.script
        is_subcommand = self.kind in FEATURES_TO_AVOID
        if is_subcommand:
            self.write_for_subcommand()
        elif self.kind == "enclosed":
            self.write_enclosed()
        else:
            self.write_script()
        if script.known is Known.CONTRADICTORY:
            passages.contradiction(script)
        if is_subcommand:
            chosen = arguments.for_subcommand(script, self.kind, self.seconds())
        else:
            check_count = sum(command.startswith("(check-sat") for command in script.commands)
            is_enclosed = self.kind == "enclosed"
            # With a limit for each of many checks, one run would take as long as a hundred others.
            is_total = check_count > 5 or script.chance(0.2 if is_enclosed else 0.5)
            chosen = arguments.for_script(script, self.seconds(), is_total=is_total, keeps_newton=is_enclosed)
        if is_subcommand or script.known is Known.CONTRADICTORY:
            script.add("(check-sat)")
        case = Case(tuple(chosen), tuple(script.commands), script.known)
        return Generated(case, frozenset(script.features), tuple(self.enlarged))


def generate(seed: int, stretch: float = 1) -> Generated:
    """`stretch` multiplies the time limit, and changes nothing else."""
    return Composer(seed, stretch).compose()
