import gc
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QGuiApplication

import rationalstudio as rs
from rationalstudio.files.examples import WELCOME
from rationalstudio.model.selection import Block, Selection
from rationalstudio.model.values import set_edges

COMMANDS = [
    "clear", "fill_holes", "smooth", "step_up", "step_down", "across", "across_x", "across_y", "column_before",
    "column_after", "row_before", "row_after", "delete_columns", "delete_rows", "transpose", "propose", "paste",
]  # fmt: skip


def random_edit(user, rng):
    document, model = user.document, user.sheet.sheet
    size = document.project.table.rows.shape
    j, i = (int(rng.integers(n)) for n in size)
    document.select(Selection((Block(j, i, j + int(rng.integers(3)), i + int(rng.integers(3))),)))
    match rng.integers(10):
        case 0:
            model.setData(model.place(j, i), f"{rng.normal(50, 30):.3f}")
        case 1:
            heading = model.place(-1, i) if rng.integers(2) or size[0] == 1 else model.place(j, -1)
            model.setData(heading, str(rng.integers(1, 70)))
        case 2:
            document.edit("Edges", lambda p: set_edges(p, document.selection, slack=rng.random(), u=1 + rng.random()))
        case 3:
            model.show_layer(str(rng.choice(["slope_x", "twist"])))
            model.setData(model.place(j, i), f"{rng.normal():.2f}")
            model.show_layer("z")
        case 4:
            rules = {"lower": rng.choice([None, 0, "x/9 - y"]), "monotone_x": rng.choice([None, "local", "increasing"])}
            scheme, log = str(rng.choice(["guaranteed", "karim2019", "hussain2011"])), str(rng.choice(["", "x"]))
            document.edit("Shape", lambda p: replace(p, shape=rs.Shape(**rules)).with_settings(scheme=scheme, log=log))
        case _:
            QGuiApplication.clipboard().setText(f"{rng.integers(99)}\t{rng.random()}\n7\t\n")
            name = "delete_columns" if size[1] > 8 else "delete_rows" if size[0] > 8 else rng.choice(COMMANDS)
            user.window.commands[name].trigger()


def test_hundreds_of_random_edits_undo_to_the_exact_start_and_redo(start):
    user = start(rs.load_project(WELCOME).with_settings(detail=20))
    user.window.resize(1000, 560)  # Most of the time goes into drawing.
    rng, history, states = np.random.default_rng(7), user.document.history, [user.document.project]
    while len(states) <= 200:
        random_edit(user, rng)
        if history.count() == len(states):
            states.append(user.document.project)
            if len(states) % 25 == 0:
                user.settle()
        assert user.document.project == states[-1]
    for state in states[-2::-1]:
        history.undo()
        assert user.document.project == state
    assert user.verdict == "Proven in all 25 cells. Plain Hermite would break 11."
    assert not user.document.modified
    for state in states[1:]:
        history.redo()
        assert user.document.project == state


def test_edits_keep_no_old_results_alive(user):
    from rationalstudio.model.result import Result

    for k in range(8):
        user.sheet.sheet.setData(user.sheet.sheet.index(1, 6), str(37 + k))
        user.settle()
    gc.collect()
    assert (
        1
        <= sum(
            type(each) is Result and each.project.table.z.shape == (6, 6) and each.project.table.z[0, 5] >= 37
            for each in gc.get_objects()
        )
        <= 3
    )
