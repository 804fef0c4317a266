"""Rewrite data/manifest.json, with the next edition number if the shipped files have changed."""

import json
from hashlib import sha256

from catalogue.api import shipped
from catalogue.files import write_text


def current() -> shipped.Manifest:
    digests = shipped.digests()
    whole = sha256(json.dumps(digests).encode()).hexdigest()
    sizes = {name: (shipped.DATA.parent / name).stat().st_size for name in digests}
    exists = (shipped.DATA / "manifest.json").exists()
    last = shipped.manifest() if exists else shipped.Manifest(0, "", {})
    return shipped.Manifest(last.edition + (whole != last.sha256), whole, sizes)


def main() -> None:
    write_text(shipped.DATA / "manifest.json", [json.dumps(current()._asdict(), indent=0), "\n"])


if __name__ == "__main__":
    main()
