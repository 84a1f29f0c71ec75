"""A checkpoint's cubes as tab-separated text."""

from collections.abc import Iterable

from choresmt.campaign.checkpoint import Entry

_HEADINGS = ("cube", "claim", "status", "parts", "seconds", "proof bytes", "proof sha256", "checker")


def listing(entries: Iterable[Entry]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in [_HEADINGS, *map(_row, entries)])


def _row(entry: Entry) -> tuple[object, ...]:
    if (receipt := entry.receipt) is None:
        return entry.name, entry.claim, entry.status, entry.parts, entry.seconds, "", "", ""
    status = "partly checked" if receipt.on_trust else "checked"
    return entry.name, entry.claim, status, entry.parts, entry.seconds, receipt.size, receipt.digest, receipt.checker
