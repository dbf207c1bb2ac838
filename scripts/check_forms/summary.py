"""Reports how the variants fared."""

from collections import Counter
from pathlib import Path

from scoreboard.tables import header

from .trial import ORIGINAL_SECONDS, Trial, Variant, bound, variant_path

REQUIRED_PERCENT = 97


def passes(variants: list[Variant]) -> bool:
    """A crash or an error is a fault however rare it is."""
    verdicts = Counter(variant.verdict for variant in variants)
    if not variants or verdicts["changed"] or any(variant.answer.word in ("crash", "error") for variant in variants):
        return False
    return 100 * verdicts["within"] >= REQUIRED_PERCENT * len(variants)


def row(label: str, variants: list[Variant]) -> str:
    verdicts = Counter(variant.verdict for variant in variants)
    # The share is rounded down, so that a miss never looks like the target.
    share = f"{1000 * verdicts['within'] // len(variants) / 10}%" if variants else ""
    counts = " | ".join(f"{n:,}" for n in (len(variants), verdicts["within"], verdicts["late"], verdicts["changed"]))
    return f"| {label} | {counts} | {share} |"


def print_summary(trials: list[Trial], variants: list[Variant], rewritings: list[str]) -> None:
    for variant in sorted(variants, key=lambda variant: (variant.verdict, variant.rewriting, variant.file)):
        if variant.verdict != "within":
            before, after = variant.original, variant.answer
            print(
                f"{variant.verdict}: {variant_path(variant.file, variant.rewriting)}: "
                f"{before.word} in {before.seconds:.2f} s, then {after.word} in {after.seconds:.2f} s"
            )
    skipped = Counter(trial.skipped for trial in trials)
    print(
        f"\nOf {len(trials)} problems, {skipped['']} were solved within {ORIGINAL_SECONDS} s, "
        f"and {sum(bool(trial.variants) for trial in trials)} of those were rewritten. "
        f"Skipped: {skipped['unsolved']} unsolved, {skipped['unsupported']} unsupported.\n"
    )
    print(header("Rewriting", "Variants", "Within the bound", "Late", "Changed answers", "Share within"))
    for name in rewritings:
        print(row(name.replace("-", " "), [variant for variant in variants if variant.rewriting == name]))
    print(row("all", variants))


def write_results(variants: list[Variant], path: Path) -> None:
    lines = ["variant\trewriting\tverdict\toriginal\toriginal_s\tanswer\tanswer_s\tbound_s"]
    for variant in variants:
        before, after = variant.original, variant.answer
        lines.append(
            f"{variant_path(variant.file, variant.rewriting)}\t{variant.rewriting}\t{variant.verdict}\t"
            f"{before.word}\t{before.seconds:.3f}\t{after.word}\t{after.seconds:.3f}\t{bound(before):.3f}"
        )
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
