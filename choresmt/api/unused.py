"""Notes on options that other options, or the spec, leave with nothing to do."""

from choresmt.claims.spec import Spec
from choresmt.formats.load import notify
from choresmt.model.settings import Settings
from choresmt.prover.prove import Options


def note_for_proof(spec: Spec, settings: Settings, options: Options) -> None:
    for_proofs = {
        "--checkpoint": options.checkpoint is not None,
        "--cluster": options.cluster is not None,
        "--engine smt" if settings.solver == "z3" else "--solver": options.smt,
    }
    for flag, given in for_proofs.items():
        if given and spec.grid is not None:
            notify(f"{flag} has no effect on {spec.name}, since a grid is searched and nothing is proved")
    if options.jobs is not None and options.cluster is not None:
        notify("--jobs has no effect with --cluster, whose own workers do the work")


def on_method(spec: Spec, settings: Settings, options: Options) -> tuple[str, ...]:
    """This one is about the spec, so it goes with the result."""
    note = '`method = "lemmas"` has no effect with --engine smt, --solver cvc5 or --smtlib, which need "formula".'
    return (note,) if spec.method == "lemmas" and (options.smt or settings.smtlib is not None) else ()
