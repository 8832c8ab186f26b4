"""The default four models on the default example, up to the tables and the linked maps."""

import time

import emscore
from emscore.render.map.scene import MapOptions
from emscore.render.report.write import REPORT_FORMATS, make_report, report_bytes
from emscore.render.web.linked import linked_maps
from emscore.study.compare.tables import score_table

TARGET_SECONDS = 5


def main() -> None:
    region = emscore.load_example()
    for label in ("First in this process, loading the solvers", "Again"):
        began, cpu = time.perf_counter(), time.process_time()
        comparison = emscore.compare(region)
        score_table(comparison)
        linked_maps(*comparison.scenarios[:2], MapOptions())
        seconds = time.perf_counter() - began
        each = ", ".join(
            f"{it.result.model} {it.result.seconds:.2f} s" for it in comparison.solved if it.result
        )
        met = seconds <= TARGET_SECONDS and not comparison.failures
        print(
            f"{label}: {len(comparison.solved)} models in {seconds:.2f} s "
            f"({time.process_time() - cpu:.2f} s of CPU; {each}). "
            f"Target: {TARGET_SECONDS} s, {'met' if met else 'MISSED'}"
        )
    began = time.perf_counter()
    document = make_report(comparison)
    sizes = [f"{it} {len(report_bytes(document, it)) / 1e6:.1f} MB" for it in REPORT_FORMATS]
    print(f"The report ({', '.join(sizes)}): {time.perf_counter() - began:.2f} s")


if __name__ == "__main__":
    main()
