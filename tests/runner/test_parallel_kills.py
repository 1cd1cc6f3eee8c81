"""Parallel runs and ask-and-tell loops, killed at seeded random moments. ABCX_TEST_KILLS makes it longer."""

import json
import os

KILLS = int(os.environ.get("ABCX_TEST_KILLS", "6"))
WORKERS = 4

# Each attempt is a fork of a process that has imported and compiled everything.
KILLER = """
import json, os, pathlib, random, signal, sys, time
import numpy as np, psutil
import abcx

BOX, WORKERS, calls = [(-5, 5)] * 3, int(sys.argv[2]), pathlib.Path("calls").absolute()

def cost(x):
    with open(calls, "ab") as file:
        file.write(b".")
    time.sleep(0.002 * (abs(x[0]) % 1))
    return {"value": float(x @ x), "constraints": [1 - x[0]], "first": x[0]}

def with_workers(**run):
    return abcx.minimize(cost, BOX, workers=WORKERS, **run)

def by_hand(**run):
    search, out = abcx.search(BOX, **run), []
    while not search.done:
        out += search.ask(WORKERS - len(out))
        x = out.pop(random.randrange(len(out)))
        search.tell(x, cost(x))
    return search.result

def plain(result):
    return {key: np.asarray(item).tolist() for key, item in result.items()}

def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False

draw, found = random.Random(22), []
for way, variant in [(with_workers, "meabc"), (by_hand, "l-shade"), (by_hand, "meabc")]:
    run = {"variant": variant, "budget": 100 * int(sys.argv[1]), "seed": 1}
    unbroken = plain(abcx.minimize(cost, BOX, **run))
    abcx.search(BOX, **run).ask(2)
    calls.write_bytes(b"")
    kills = 0
    while True:
        due, ended = calls.stat().st_size + draw.randint(0, 190), (0, 0)
        if not (pid := os.fork()):
            result = way(**run, journal=f"{len(found)}.jsonl")
            pathlib.Path("result").write_text(json.dumps(plain(result)))
            os._exit(0)
        while calls.stat().st_size < due and not (ended := os.waitpid(pid, os.WNOHANG))[0]:
            time.sleep(0.0005)
        if not ended[0]:
            time.sleep(draw.expovariate(500))
            children = psutil.Process(pid).children(recursive=True)
            os.kill(pid, signal.SIGKILL)
            ended = os.waitpid(pid, 0)
            while any(map(is_alive, children)):  # a process that is left behind makes the test time out
                time.sleep(0.01)
        if ended[1] != signal.SIGKILL:
            assert ended[1] == 0
            break
        kills += 1
    result = json.loads(pathlib.Path("result").read_text())
    found.append({"kills": kills, "calls": calls.stat().st_size, "result": result, "unbroken": unbroken})
print(json.dumps(found))
"""


def test_killed_parallel_runs_end_as_unbroken_ones_and_lose_only_the_calls_in_flight(lab):
    status, out, err = lab.finish(lab.spawn("-c", KILLER, str(KILLS), str(WORKERS)))
    assert status == 0, err
    for run in json.loads(out):
        result = run["result"]
        assert run["kills"] > 0
        assert result | {"unused": 0} == run["unbroken"]
        assert run["calls"] <= result["nfev"] + result["unused"] + WORKERS * run["kills"]
