"""``python -m qiskit_form_plugin`` is the ``qiskit-form`` command."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
