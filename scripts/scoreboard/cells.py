"""The figures that a cell of a table can show. Each raises Absent if the run did not measure it."""

from collections.abc import Callable
from statistics import geometric_mean

from .results import CURRENT, Absent, Scores

Cell = Callable[[Scores], str] | str


def rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def size(count: float) -> str:
    amount, unit = (count / 1e6, "MB") if count >= 1e6 else (count / 1e3, "kB")
    return f"{amount:.{1 if amount < 10 else 0}f} {unit}"


def some(numbers: list[float]) -> list[float]:
    if not numbers:
        raise Absent("no file counts towards this figure")
    return numbers


def files(scores: Scores) -> str:
    return f"{len(scores.runs):,}"


def limit(scores: Scores) -> str:
    return f"{scores.limit:g} s"


def solved(*solvers: str) -> Cell:
    return lambda scores: f"{scores.solved(*solvers):,}"


def each_solved(*solvers: str) -> list[Cell]:
    return [solved(solver) for solver in solvers]


def solved_in_time(solver: str) -> Cell:
    return lambda scores: f"{scores.solved(solver):,} in {rounded(scores.seconds(solver))} s"


def solved_with_par2(solver: str) -> Cell:
    return lambda scores: f"{scores.solved(solver)} ({scores.par2(solver):.2f})"


def seconds(scores: Scores) -> str:
    return rounded(scores.seconds(CURRENT))


def par2(solver: str) -> Cell:
    return lambda scores: rounded(scores.par2(solver))


def peak(solver: str) -> Cell:
    return lambda scores: rounded(scores.peak_mb(solver))


def slowest(solver: str) -> Cell:
    return lambda scores: f"{max(run.seconds for run in scores.of(solver)):.2f}"


def ranking(*peers: str) -> Cell:
    return lambda scores: ", ".join(
        f"{peer} {scores.solved(peer)}" for peer in sorted(peers, key=scores.solved, reverse=True)
    )


def atoms_for_each_of_qepcads(scores: Scores) -> str:
    pairs = scores.solved_by_both(CURRENT, "QEPCAD")
    ratios = [max(1, ours.figures["atoms"]) / max(1, theirs.figures["atoms"]) for ours, theirs in pairs]
    return f"{geometric_mean(some(ratios)):.2f}"


def time_over_msolves(summary: Callable[[list[float]], float], digits: int) -> Cell:
    def cell(scores: Scores) -> str:
        ratios = [ours.seconds / theirs.seconds for ours, theirs in scores.solved_by_both(CURRENT, "msolve")]
        return f"{summary(some(ratios)):.{digits}f}"

    return cell


def refuted(scores: Scores) -> str:
    return f"{sum('solving' in run.figures for run in scores.of(CURRENT)):,}"


def over_plain_answer(stage: str) -> Cell:
    def cell(scores: Scores) -> str:
        ratios = [run.figures[stage] / run.figures["solving"] for run in scores.of(CURRENT) if run.is_solved]
        return f"{geometric_mean(some(ratios)):.1f}"

    return cell


def certificate_size(summary: Callable[[list[float]], float]) -> Cell:
    return lambda scores: size(summary(some([run.figures["bytes"] for run in scores.of(CURRENT) if run.is_solved])))


def decomposition(solver: str) -> Cell:
    """The cells, processor time and memory, as three columns."""

    def cell(scores: Scores) -> str:
        # Each program has a row of its own, and the two rows must come from the same run.
        if not scores.solved_by_both(CURRENT, "QEPCAD"):
            raise Absent("a program did not finish")
        run = scores.of(solver)[0]
        return f"{int(run.answer):,} | {run.figures['cpu_seconds']:.2f} | {run.figures['peak_mb']:.0f}"

    return cell
