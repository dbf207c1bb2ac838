"""Runs an SMT-LIB file with cvc5, whose Python package has no program. Starting Python adds about 50 ms.

usage: run_cvc5.py [--OPTION[=VALUE]]... FILE
"""

import sys

import cvc5


def main(flags: list[str], path: str) -> int:
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    # The library is incremental by default and the program is not, which lets it preprocess more.
    with open(path, "rb") as script:
        text = script.read()
    is_incremental = text.count(b"(check-sat") > 1 or b"(push" in text
    solver.setOption("incremental", "true" if is_incremental else "false")
    for flag in flags:
        name, _, value = flag.removeprefix("--").partition("=")
        solver.setOption(name, value or "true")
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    try:
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
        while not (command := parser.nextCommand()).isNull():
            print(command.invoke(solver, symbols), end="", flush=True)
    except RuntimeError as error:
        message = str(error).replace('"', '""')
        print(f'(error "{message}")')
        return 1
    return 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1:-1], sys.argv[-1]))
