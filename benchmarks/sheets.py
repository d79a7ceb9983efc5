"""A sheet against `derive`, each as a fresh process."""

from measure import SYMGEAR, fastest, report

MOST = 5


def main() -> None:
    sheet = (*SYMGEAR, "sheet", "zf-8hp70", "--format", "html")
    derive, short, steps = fastest((*SYMGEAR, "derive", "zf-8hp70"), sheet, (*sheet, "--steps"), repeats=5)
    ratio = short.seconds / derive.seconds
    measured = f"{ratio:.1f} times `derive`; {steps.seconds / derive.seconds:.1f} times with `--steps`"
    report("8HP formula sheet as HTML, with figures", measured, f"at most {MOST} times", ratio <= MOST)


if __name__ == "__main__":
    main()
