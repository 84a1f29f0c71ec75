import json
from pathlib import Path

SLACK = json.loads(Path(__file__).with_name("slack.json").read_text())


def rule(i):
    bundles, load = [[], []], [0, 0]
    for c in sorted(range(i.chore_count), key=lambda c: -i.disutilities[c]):
        agent = int(100 * load[0] > (100 + SLACK) * load[1])
        bundles[agent].append(c)
        load[agent] += i.disutilities[c]
    return bundles


def rising(i):
    return list(i.disutilities) == sorted(i.disutilities)
