"""Run a notebook with papermill, on this very interpreter, whatever kernels the user has."""

from __future__ import annotations

import errno
import logging
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from paperlib.app.cells import Notebook
from paperlib.errors import InputError, RunError

_SILENT = logging.NullHandler()


def kernel_spec(scratch: Path) -> dict[str, Any]:
    """Describe a kernel of this interpreter that loads none of the user's IPython settings."""
    launcher = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    return {
        "argv": [*launcher, "--log-level=ERROR", "--HistoryManager.enabled=False"],
        "display_name": "Python 3",
        "language": "python",
        # With no session's name, the ledger is strict even if we were started from a notebook.
        "env": {"IPYTHONDIR": str(scratch / "ipython"), "JPY_SESSION_NAME": ""},
    }


def execute(
    notebook: Notebook, folder: Path, on_cell: Callable[..., object] = lambda **cell: None
) -> Any:
    """Return the executed notebook. Its kernel works in `folder`.

    `on_cell` gets each code `cell` and its `cell_index`, while the kernel is busy with that cell.
    """
    import nbformat
    import papermill
    from jupyter_client.kernelspec import KernelSpec
    from jupyter_client.manager import AsyncKernelManager

    class Manager(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return KernelSpec(**kernel_spec(Path(scratch)))

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(**options, stdout=DEVNULL, stderr=DEVNULL)

    for name in ("papermill", "traitlets"):  # which would print an error that we raise as well
        logging.getLogger(name).addHandler(_SILENT)
    with tempfile.TemporaryDirectory(prefix="paperlib-", ignore_cleanup_errors=True) as scratch:
        try:
            return papermill.execute_notebook(
                nbformat.from_dict(notebook),
                None,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=Manager,
                shutdown_kernel="immediate",
                resources={"metadata": {"path": str(folder)}},
                on_cell_complete=on_cell,
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == "InputError":
                raise InputError(error.evalue) from None
            if f"[Errno {errno.ENOSPC}]" in error.evalue:
                raise OSError(errno.ENOSPC, "") from None
            raise RunError(f"the notebook failed ({error.ename}: {error.evalue}).") from error
        except RuntimeError as error:
            raise RunError("Python stopped, perhaps for lack of memory. Run it again.") from error
