"""Run every notebook, and store it with its new outputs but without timings or progress lines."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parent


def is_progress(output: dict) -> bool:
    return output.get("name") == "stderr" and output["text"].startswith("\r")


def main() -> None:
    for path in sorted(FOLDER.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        NotebookClient(notebook, record_timing=False).execute(cwd=FOLDER)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs = joined([own for own in cell.outputs if not is_progress(own)])
        nbformat.write(notebook, path)


def joined(outputs: list[dict]) -> list[dict]:
    """Printed text arrives in pieces, which differ from run to run."""
    result: list[dict] = []
    for output in outputs:
        if result and "name" in output and result[-1].get("name") == output["name"]:
            result[-1]["text"] += output["text"]
        else:
            result.append(output)
    return result


if __name__ == "__main__":
    main()
