"""The 3D view.

It draws with its own shaders, not with pyqtgraph.opengl, which has no orthographic camera or labelled axes and would
need geometry for every grid curve and marked cell. Here those come from the mesh's cell coordinates and one small
texture, so a frame costs the same for any table.
"""
