"""What the rules about people on the same task have in common."""

from dataclasses import dataclass, replace
from typing import Self

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import SPARE
from rotation_core.rules.rule import FieldError, Group, Names, Rule, as_tuple, indices


@dataclass(frozen=True, kw_only=True)
class Partnered(Rule):
    partners: Names = None

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["partners"] = as_tuple(self.partners)

    @property
    def counts_duties(self) -> bool:
        return True

    def fitted(self, problem: Problem) -> Self:
        rule = replace(super().fitted(problem), partners=indices(self.partners, problem.workers, "partners"))
        if SPARE in rule.task_list(problem):
            raise FieldError("tasks", f'cannot be spare for the rule "{self.keyword}". Name tasks.')
        return rule

    def partner_list(self, problem: Problem) -> Group:
        return replace(self, who=self.partners).workers(problem)
