"""Seeded instances of realistic size, for the tests and the benchmark of `allocate`."""


def ward(people, shifts, rng, staffing=0.9):
    """Per-person costs, part-timers, and too few hours for the work."""
    sizes = [rng.choice([4, 8, 8, 8, 12]) for _ in range(shifts)]
    base = [rng.randint(1, 6) for _ in sizes]
    costs = [[cost + rng.randint(0, 4) for cost in base] for _ in range(people)]
    time = [rng.choice([0.5, 0.8, 1, 1]) for _ in range(people)]
    budgets = [round(sum(sizes) * staffing * share / sum(time)) for share in time]
    return {"sizes": sizes, "disutilities": costs, "budgets": budgets}


def agreed_ward(people, shifts, rng):
    """Shared costs, and a fifth more hours than needed."""
    instance = ward(people, shifts, rng, staffing=1.2)
    return instance | {"disutilities": instance["disutilities"][0]}


def units(people, chores, rng):
    return {"sizes": [1], "disutilities": [1], "copies": [chores], "budgets": [2 * chores // people] * people}


def reviewers(people, papers, rng):
    return {"disutilities": [[rng.randint(1, 5) for _ in range(papers)] for _ in range(people)]}


def experts(people, papers, rng):
    """Only a tenth of the people can review each paper."""
    only = [sorted(rng.sample(range(people), max(3, people // 10))) for _ in range(papers)]
    return reviewers(people, papers, rng) | {"only": only}
