import pytest

from rotation_core import InfeasibleError, Problem, Rules, check, solve

NOT_ARGUMENTS = ("rules", "optimum", "source", "about", "lp_bound")


def build(case):
    return Problem(**{key: value for key, value in case.items() if key not in NOT_ARGUMENTS}), Rules(
        **case["rules"]
    )


def test_the_papers_example_costs_350():
    schedule = solve(Problem([[10, 20], [30, 40]], days=7), Rules(max_total=4))
    assert (schedule.total_cost, schedule.bound, schedule.optimal) == (350, 350, True)
    assert sorted((schedule.assignment[0] == task).sum() for task in (0, 1)) == [3, 4]


@pytest.mark.parametrize(
    "pattern", ["published/*.json", "proven/models.json", "proven/shop_floor.json", "proven/extensions.json"]
)
def test_every_case_gets_its_answer(load_cases, pattern):
    for case in load_cases(pattern):
        if case["optimum"] is None:
            with pytest.raises(InfeasibleError):
                solve(*build(case))
        else:
            schedule = solve(*build(case), time_limit=60)
            assert (schedule.total_cost, schedule.optimal) == (case["optimum"], True)


def test_hybrid_floors_are_proven(load_cases):
    for case in load_cases("benchmark/*hybrid.json"):
        schedule = solve(*build(case), time_limit=60)
        assert (schedule.total_cost, schedule.optimal) == (case["lp_bound"], True)


def test_a_search_cut_short_gives_a_valid_schedule_and_a_true_bound(load_cases):
    for case in load_cases("benchmark/*spacing.json"):
        problem, rules = build(case)
        schedule = solve(problem, rules, time_limit=2)
        assert check(problem, rules, schedule.assignment) == []
        assert schedule.baseline_cost < schedule.bound <= schedule.total_cost
        assert case["lp_bound"] <= schedule.total_cost
        assert schedule.total_cost <= solve(problem, rules, method="paper").total_cost
        assert schedule.optimal == (schedule.bound == schedule.total_cost)
        assert schedule.gap == pytest.approx(schedule.total_cost / schedule.bound - 1)
