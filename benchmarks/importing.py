"""How the time and memory of `abcx import` grow with the file: each layout at one size, and at four times it.

python benchmarks/importing.py [ROWS]. A ratio near 4 is linear.
"""

import contextlib
import io
import sys
import tempfile
import time
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
from scipy.io import savemat

from abcx.errors import InputError
from abcx.exchange import importing
from abcx.exchange.importing.files import formats
from abcx.exchange.importing.tidy import Options


def lines(row, count):
    return "".join(row(n) + "\n" for n in range(count))


def workspace(count):
    data = io.BytesIO()
    errors = np.random.default_rng(1).random((2, 5, count // 10))
    savemat(data, {"errors": errors, "algorithms": ["DE", "GA"], "runs": count // 10})
    return data.getvalue()


def word(count):
    rows = [("F", "DE"), *((f"F{n}", "1.5 (2)") for n in range(count))]
    table = "".join(
        "<tr>" + "".join(f"<tc><p><r><t>{t}</t></r></p></tc>" for t in row) + "</tr>" for row in rows
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("word/document.xml", f"<document><body><tbl>{table}</tbl></body></document>")
    return data.getvalue()


FILES = {
    "runs": lambda n: "problem,run,error,time\n" + lines(lambda i: f"f{i % 30},{i},{i % 97}.5,.1", n),
    "log": lambda n: "problem,stage,error\n" + lines(lambda i: f"f1,{i % 10},{20 - i % 10}.5", n),
    "one wide row": lambda n: f"F,{','.join(f'Run{i}' for i in range(n))}\nF1{',1.5' * n}\n",
    "many algorithms": lambda n: f"F,{','.join(f'A{i}' for i in range(n))}\nF1{',1.5 (2)' * n}\n",
    "many headers": lambda n: lines(lambda i: f"D={i + 1}\nF,DE\nF1,1.5 (2)", n // 3),
    "pasted": lambda n: "F DE PSO\n" + lines(lambda i: f"F{i} 1.5 (0.2) + 2.5 (0.3)", n),
    "Markdown": lambda n: "|F|DE|\n|--|--|\n" + lines(lambda i: f"|F{i}|**1.5** (0.2)|", n),
    "LaTeX": lambda n: "\\begin{tabular}{ll}F&DE\\\\\n" + lines(lambda i: rf"$f_{{{i}}}$&1.5$\pm$2\\", n),
    "HTML": lambda n: "<table><tr><th>F<th>DE" + lines(lambda i: f"<tr><td>F{i}<td>1.5 (2)", n),
    "JSON": lambda n: lines(lambda i: f'{{"problem": "f{i % 30}", "error": {i % 97}.5}}', n),
    "printed": lambda n: lines(lambda i: f"F1 run {i}: error = {i % 97}.5", n),
    "workspace": workspace,
    "Word": word,
}


def cost(path):
    """Seconds of process time, and the peak of allocated bytes in a second reading."""
    formats.MOST_BYTES = path.stat().st_size  # or the buffer for the largest file would hide the rest
    start = time.process_time()
    with contextlib.suppress(InputError):
        importing.read([path], "out", Options(label="X"))
    seconds = time.process_time() - start
    tracemalloc.start()
    with contextlib.suppress(InputError):
        importing.read([path], "out", Options(label="X"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main(rows):
    print(f"{'layout':16} {'seconds':>8} {'time ratio':>11} {'memory ratio':>13}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "results_D10.txt")
        for name, written in FILES.items():
            costs = []
            for size in (rows, 4 * rows):
                content = written(size)
                path.write_bytes(content.encode() if isinstance(content, str) else content)
                costs.append(cost(path))
            (short, small), (long, large) = costs
            print(f"{name:16} {long:8.2f} {long / short:11.1f} {large / small:13.1f}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
