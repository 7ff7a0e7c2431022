"""The open project and all that the panels share: history, result, selection and cursor.

An edit flows one way: panel, `Document.edit`, a new frozen project, the worker, a result, every view.

The views and the sheet know only one or two inputs. Of a table with more, `project` is the page nearest to the sliders
and `result` the section at them, while `whole` and `whole_result` are all of it. For any other table they are the same.

The class is built in three steps, a file each: `State` has the project and its result, `Pointing` adds where the user
is looking, and `Document` the edits and their history.
"""

from .editing import Document, Edit, WholeEdit
from .pointing import Point

__all__ = ["Document", "Edit", "Point", "WholeEdit"]
