"""``python -m qiskit_form_plugin`` is the ``qiskit-form`` command."""

import os
import sys

if __name__ == "__main__":
    # With -m, a file in the working folder could take the place of any module.
    sys.path[:] = [folder for folder in sys.path if os.path.abspath(folder) != os.getcwd()]

    from ._uses.cli import main

    sys.exit(main())
