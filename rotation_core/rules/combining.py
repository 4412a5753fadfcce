"""What cannot be planned together is refused by name."""

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.layers import n_layers
from rotation_core.model.problem import Problem, ever_allowed
from rotation_core.model.timeline import SPARE
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules, row_label
from rotation_core.rules.short_forms import long_forms
from rotation_core.words import listed


def require_compatible(problem: Problem, rules: Rules) -> None:
    in_use = {"On top": n_layers(problem) > 1, "Cycle": rules.cycle, "Learners": problem.learning}
    if len(names := [name for name, is_used in in_use.items() if is_used]) > 1:
        raise InputError(f"{names[0]} and {names[1]} cannot be used together. Leave one of them out.")
    if not (in_use["On top"] or rules.cycle):
        return
    labelled = [(rule.label, rule) for rule in long_forms(rules)]
    labelled += [(row_label(rules, at), rule) for at, rule in enumerate(rules.rows)]
    for label, rule in labelled:
        if fault := _in_a_cycle(problem, rules, rule) if rules.cycle else _beside_tasks_on_top(problem, rule):
            raise InputError(f"{label}: {fault}")
    allowed = ever_allowed(problem)
    if rules.cycle == "roll" and (lacking := np.argwhere(allowed.any(axis=0) & ~allowed).tolist()):
        worker, task = lacking[0]
        raise InputError(
            f"With Cycle = roll everyone works every row in turn, but {problem.workers[worker]} cannot do "
            f"{problem.tasks[task]}. Use repeat, or plan those with the same skills on their own."
        )


def _in_a_cycle(problem: Problem, rules: Rules, rule: Rule) -> str | None:
    if rule.is_ongoing and rule.weight:
        return "with a Cycle, a rule that reaches across the join cannot be a wish. Make it a must."
    if rules.cycle == "roll" and len(rule.workers(problem)) < len(problem.workers):
        return (
            "with Cycle = roll everyone works every row in turn, so a rule must be for everyone. Use repeat."
        )
    return None


def _beside_tasks_on_top(problem: Problem, rule: Rule) -> str | None:
    named = rule.task_list(problem) if rule.tasks is not None else ()
    on_top = [problem.tasks[task] for task in named if task != SPARE and problem.on_top[task]]
    if not rule.sees_tasks_on_top and (on_top or problem.on_top.all()):
        which = f"Take out {listed(on_top)}" if on_top else "Here all are, so leave the rule out"
        return f"this rule sees only the tasks that are not on top. {which}."
    if rule.counts_duties and SPARE in named:
        return f'where tasks are on top, the rule "{rule.keyword}" cannot count spare. Name tasks.'
    return None
