"""`python -m qubosa` is the `qubosa` command."""

from qubosa.cli import main

raise SystemExit(main())
