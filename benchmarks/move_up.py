"""Posting tables: python -m benchmarks.move_up [CASE]"""

import sys
import time

import emscore
from benchmarks.reference import edmonton, slovakia
from emscore.render.figures.typeset import table_text


def measured(name, region, plan=None, **settings):
    began, cpu = time.perf_counter(), time.process_time()
    found = emscore.posts(region, plan, **settings)
    took = f"{time.perf_counter() - began:.0f} s, {time.process_time() - cpu:.0f} s of CPU"
    print(f"{name}, {took}. {found.summary}", *(it.text for it in found.notes))
    print(table_text(found.table), flush=True)


def city():
    region, service = edmonton()
    measured("Edmonton's 17 stations (target: 10% fewer late, in 60 s)", region, **service)


def variants():
    region, service = edmonton()
    measured("No move over 10 min", region, longest_move=10, **service)
    region, service = edmonton(zones_as_sites=True)
    measured("Posts in any tract", region, **service)


def country():
    region, terms = slovakia(), {"standard": 15, "calls_per_hour": 62}
    plan = emscore.solve("mexclp", region, vehicles=273, time_limit=20, **terms).plan
    measured("Slovakia, 273 vehicles", region, plan, posts_at="stations", **terms)


if __name__ == "__main__":
    emscore.posts(emscore.load_example("coquimbo"), time_limit=1)  # compiles the kernels
    for case in (city, variants, country):
        if case.__name__ in sys.argv[1:] or not sys.argv[1:]:
            case()
