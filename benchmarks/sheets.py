"""A sheet against `derive`, each as a fresh process."""

from pathlib import Path
from tempfile import TemporaryDirectory

from measure import SYMGEAR, fastest, report

MOST = 5


def main() -> None:
    with TemporaryDirectory() as folder:
        sheet = (*SYMGEAR, "sheet", "zf-8hp70", "-o", str(Path(folder, "sheet.html")))
        derive, short, steps = fastest(
            (*SYMGEAR, "derive", "zf-8hp70"), sheet, (*sheet, "--steps"), repeats=5
        )
    for work, run in (("8HP sheet as HTML", short), ("8HP sheet with steps as HTML", steps)):
        ratio = run.seconds / derive.seconds
        report(
            work, f"{ratio:.1f} times `derive` ({run.seconds:.1f} s)", f"at most {MOST} times", ratio <= MOST
        )


if __name__ == "__main__":
    main()
