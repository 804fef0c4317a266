"""Install the project from a wheel and from a git URL, and use it outside the checkout."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)

        def run(*command: object) -> bytes:
            return subprocess.check_output(list(map(str, command)), cwd=folder)

        run(sys.executable, "-m", "venv", "env")
        pip, catalogue = folder / "env/bin/pip", folder / "env/bin/catalogue"
        run(pip, "wheel", "-q", "--no-deps", ROOT)
        for i, origin in enumerate([*folder.glob("*.whl"), f"git+{ROOT.as_uri()}"]):
            run(pip, "install", "-q", origin)
            answer = json.loads(run(catalogue, "--db", f"{i}.db", "status", 43, "--json"))
            run(catalogue, "--db", f"{i}.db", "export", "site", 9, "-o", "site")
            complete = [row["complete"] for row in answer["parameter_sets"]]
            if complete != [True] * 5 or not list(folder.glob("env/**/catalogue/schemas/*.sql")):
                raise SystemExit(f"{origin}: the shipped data or the schemas are missing")
            run(pip, "uninstall", "-q", "-y", "propus-catalogue")
            print(f"{Path(str(origin)).name}: installed, and status 43 works")


if __name__ == "__main__":
    main()
