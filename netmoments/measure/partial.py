"""What must be counted in a network that was seen in part, and what cannot be asked of one."""

from collections.abc import Sequence

from netmoments.counting.plan import Budget, named_design
from netmoments.measure.options import Task
from netmoments.motifs import Motif, motif_of
from netmoments.motifs.inclusion_exclusion import in_plain_terms
from netmoments.seen import Seen

_EXACTLY = Budget("complete")


def plan_for(task: Task, motifs: Sequence[Motif], seen: Seen) -> tuple[list[Motif], Budget]:
    """The motifs, followed by the plain ones that the induced among them need; and the budget to count them by.

    Signed totals cancel, and unknown pairs need each node's own copies, so both are counted exactly.
    """
    if task.method.name != "auto":
        seen.refuse(f"method={task.method.name!r}", "leave out method")
    if seen.gaps is not None:
        _check_for_unknown_pairs(task)
    counted = list(dict.fromkeys([*motifs, *(plain for motif in motifs for _, plain in in_plain_terms(motif))]))
    has_signed_totals = any(len(in_plain_terms(motif)) > 1 for motif in motifs)
    if seen.gaps is None and not has_signed_totals:
        return counted, task.budget
    if named_design(task.budget) not in (None, "complete"):
        what = "a network with unknown pairs is" if seen.gaps else "induced motifs of a network seen in part are"
        raise ValueError(f"{what} always counted exactly; leave out design, alpha and n_tuples")
    return counted, _EXACTLY


def _check_for_unknown_pairs(task: Task) -> None:
    if task.population_size is not None:
        raise ValueError(
            "with unknown pairs the interval is about the population, since nothing says how the gaps were drawn; "
            "leave out population_size"
        )
    if any(motif_of(target).types for target in task.targets):
        raise ValueError("motifs with types of node are not estimated with unknown pairs; give missing='drop'")
