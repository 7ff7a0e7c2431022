"""The example projects that ship with the program: one folder for each group of the Examples menu."""

from pathlib import Path

from ..resources import shipped
from .project_file import SUFFIX

GROUPS = {
    "working-life": "From Working Life",
    "abbas2012": "Abbas et al. 2012: Positive",
    "abbas2014": "Abbas et al. 2014: Monotone",
    "hussain2011": "Hussain et al. 2011: Positive, Convex",
    "karim2019": "Karim et al. 2019: Between Bounds",
    "qin2016": "Qin et al. 2016: Positive",
}
#: Shown on the first start.
WELCOME = shipped("resources", "examples", "working-life", f"dose-response{SUFFIX}")


def examples(group: str) -> list[Path]:
    return sorted(shipped("resources", "examples", group).glob(f"*{SUFFIX}"))
