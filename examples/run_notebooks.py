"""Runs the example notebooks with this interpreter as their kernel. The first error stops it."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

SECONDS_A_CELL = 300


def run(path: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    # With nowhere to find installed kernels, "python3" is ipykernel in this interpreter.
    kernel = AsyncKernelManager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, kernel, timeout=SECONDS_A_CELL)
        return client.execute(cwd=folder, cleanup_kc=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all the examples")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="keep copies with outputs")
    arguments = parser.parse_args()

    paths = arguments.notebooks or sorted(Path(__file__).parent.glob("*.ipynb"))
    if not paths:
        sys.exit("found no notebooks beside this script; name some")
    for path in paths:
        start = time.perf_counter()
        notebook = run(path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s", flush=True)
        if arguments.save:
            arguments.save.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, arguments.save / path.name)


if __name__ == "__main__":
    main()
