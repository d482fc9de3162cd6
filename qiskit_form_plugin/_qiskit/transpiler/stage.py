"""The ``form`` init stage: our pass, set up from the transpiler's own configuration."""

from __future__ import annotations

from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, PassManager, PassManagerConfig, Target, TranspilerError

from ..._errors import OracleError
from ..gate.record import GATE_NAME
from . import qiskit_internals
from .basis import default_objective
from .high_level import as_transpiler_errors, check_option_names, read_options
from .routing import Router
from .synthesis_pass import MultiOracleSynthesis
from .wide_gates import SynthesiseWideGates


def init_stage(config: PassManagerConfig, level: int | None) -> PassManager:
    stage = PassManager([FormInit(config, level), SynthesiseWideGates(config)])
    default = qiskit_internals.default_init_stage(config, level)
    return stage if default is None else stage + default


class FormInit(MultiOracleSynthesis):
    """Takes options from ``hls_config``, and places the ancillas if the user placed the rest."""

    def __init__(self, config: PassManagerConfig, level: int | None) -> None:
        methods = config.hls_config.methods if config.hls_config else {}
        entries: list[Any] = [
            entry if isinstance(entry, tuple) else (entry, {})
            for entry in methods.get(GATE_NAME) or ["default"]
        ]
        method, given = entries[0]
        is_clifford_t = qiskit_internals.is_clifford_t(config.basis_gates, config.target)
        basis = [
            *(config.basis_gates or ()),
            *(config.target.operation_names if config.target else ()),
        ]
        with as_transpiler_errors():
            for _, entry_options in entries:
                check_option_names(entry_options)
            name = getattr(method, "method", method)
            options, most = read_options(name, given, default_objective(basis, is_clifford_t))
        super().__init__(
            _target_of(config),
            max_ancillas=most,
            qubits_initially_zero=config.qubits_initially_zero,
        )
        self._options = options
        self._basis = basis
        self._lowers_wide_x &= "mcx" not in methods and "mcx" not in (config.basis_gates or ())
        self._config, self._level = config, level
        self._layout: Any = config.initial_layout
        self._layout_length = len(self._layout) if isinstance(self._layout, list) else 0

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        layout, placed = self._layout, None
        if isinstance(layout, list):
            # The layout stage shares this list, and an earlier circuit may have extended it.
            del layout[self._layout_length :]
            placed = layout
            if len(layout) != dag.num_qubits() or len(set(layout)) != len(layout):
                raise TranspilerError(
                    f"initial_layout is {layout}; give {dag.num_qubits()} different qubits, one "
                    "for each of the circuit's own."
                )
        elif isinstance(layout, Layout):
            known = layout.get_virtual_bits()
            placed = [known[qubit] for qubit in dag.qubits if qubit in known]
        with as_transpiler_errors():
            result, places = self._run(dag, placed, self._router())
            self._check_control_flow(dag, result)
        own = 0 if placed is None else len(placed)
        if places and isinstance(layout, list):
            layout += places[own:]
        elif places and places[own:]:
            qubits = result.qubits[0 if placed is None else dag.num_qubits() :]
            new = dict(zip(qubits, places[own:], strict=True))
            qiskit_internals.extend_next_layout(self.property_set, new, result.qregs.values())
        return result

    def _check_control_flow(self, before: DAGCircuit, after: DAGCircuit) -> None:
        unfit = qiskit_internals.method_without_control_flow(self._config)
        if unfit and after.num_clbits() > before.num_clbits():
            raise OracleError(
                f"uncompute='measurement' adds if_else blocks, which {unfit[0]}={unfit[1]!r} "
                f"cannot handle. Leave {unfit[0]} out, or use uncompute='unitary'."
            )

    def _router(self) -> Router | None:
        if (router := super()._router()) is None:
            return None
        config = self._config
        names = ("layout_method", "routing_method", "translation_method", "qubits_initially_zero")
        settings = {name: getattr(config, name) for name in names}
        if router.target is not config.target:
            settings |= {"target": None, "coupling_map": config.coupling_map}
            settings["basis_gates"] = config.basis_gates or None
        settings["optimization_level"] = 2 if self._level is None else self._level
        may_place = self._layout is None and config.layout_method in (None, "default")
        return Router(router.target, config.seed_transpiler or 0, settings, may_place)


def _target_of(config: PassManagerConfig) -> Target | None:
    """The configuration's target, or one with its loose coupling map."""
    has_own = config.target is not None and config.target.build_coupling_map() is not None
    if has_own or config.coupling_map is None:
        return config.target
    return Target.from_configuration(["u", "cx"], coupling_map=config.coupling_map)
